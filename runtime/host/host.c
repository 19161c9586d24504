#include "runtime/host/host.h"

#include "runtime/output/program.h"

#include <midden/events.h>
#include <stdlib.h>

_Static_assert(OPTION_OFF == MDN_PAUSE_TARGET_OFF, "--pause-target is passed on as it is");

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
    options.gc_threads = settings->gc_threads;
    options.verify = settings->verify;
    options.conservative = settings->roots == ROOTS_CONSERVATIVE;
    options.seed = settings->repeats;
    return options;
}

static void print_corruption(void *context, const char *report) {
    (void)context;
    program_fail(MDN_ERROR_CORRUPT, "%s", report);
}

static int make_store(host *self, const host_settings *settings, const char *subject) {
    *self = (host){0};
    if (!reports_check(settings, subject)) {
        return MDN_ERROR_USAGE;
    }
    mdn_store_options options = host_store_options(settings);
    mdn_error error;
    self->store = mdn_store_create(&options, &error);
    if (!self->store) {
        bool inherited = options.collector != settings->collector;
        return program_fail((int)error.status, "%s%s", error.message,
                            inherited ? " (the collector is set by MIDDEN_GC)" : "");
    }
    mdn_listener listener = {.size = sizeof listener, .corruption = print_corruption};
    program_require(mdn_store_listen(self->store, &listener) == MDN_OK ? self : NULL);
    return MDN_OK;
}

static int start_reports(host *self, const host_settings *settings, const char *subject) {
    self->reports = reports_start((observed_heap){self->store, self->interp}, settings, subject);
    if (!self->reports) {
        host_close(self);
        return MDN_ERROR_USAGE;
    }
    return MDN_OK;
}

int host_open(host *self, const host_settings *settings, const char *subject) {
    int status = make_store(self, settings, subject);
    return status == MDN_OK ? start_reports(self, settings, subject) : status;
}

int host_open_interp(host *self, const host_settings *settings, const char *subject,
                     mdn_interp_options options) {
    int status = make_store(self, settings, subject);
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
    return start_reports(self, settings, subject);
}

int host_report(host *self, mdn_status status) {
    return reports_finish(self->reports, status, self->slowest_step_ns);
}

void host_close(host *self) {
    reports_destroy(self->reports);
    if (self->interp) {
        mdn_interp_destroy(self->interp);
    }
    mdn_store_destroy(self->store);
    *self = (host){0};
}
