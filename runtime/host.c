#include "runtime/host.h"

#include "runtime/program.h"

#include <midden/events.h>
#include <stdlib.h>

mdn_store_options host_store_options(const host_settings *settings) {
    const char *preferred = getenv("MIDDEN_GC");
    mdn_store_options options = mdn_store_defaults();
    options.collector = settings->collector;
    if (!options.collector && preferred && *preferred) {
        options.collector = preferred;
    }
    options.heap_limit = settings->heap_limit;
    options.max_objects = settings->max_objects;
    options.stress = settings->stress;
    options.pause_target_ns = settings->pause_target_ns;
    options.verify = settings->verify;
    return options;
}

static void print_corruption(void *context, const char *report) {
    (void)context;
    program_fail(MDN_ERROR_CORRUPT, "%s", report);
}

int host_open(host *self, const host_settings *settings, const char *subject) {
    (void)subject;
    mdn_store_options options = host_store_options(settings);
    mdn_error error;
    *self = (host){.store = mdn_store_create(&options, &error)};
    if (!self->store) {
        bool inherited = options.collector != settings->collector;
        return program_fail((int)error.status, "%s%s", error.message,
                            inherited ? " (the collector is set by MIDDEN_GC)" : "");
    }
    mdn_listener listener = {.size = sizeof listener, .corruption = print_corruption};
    return (int)mdn_store_listen(self->store, &listener);
}

int host_open_interp(host *self, const host_settings *settings, const char *subject,
                     mdn_interp_options options) {
    int status = host_open(self, settings, subject);
    if (status != MDN_OK) {
        return status;
    }
    mdn_error error;
    options.stack_limit = settings->stack_limit;
    self->interp = mdn_interp_create(self->store, &options, &error);
    if (!self->interp) {
        host_close(self);
        return program_fail((int)error.status, "%s", error.message);
    }
    return MDN_OK;
}

int host_report(host *self, mdn_status status) {
    (void)self;
    return (int)status;
}

void host_close(host *self) {
    if (self->interp) {
        mdn_interp_destroy(self->interp);
    }
    mdn_store_destroy(self->store);
}
