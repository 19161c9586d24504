#include "runtime/host.h"

#include "interp/values/record.h"
#include "runtime/program.h"
#include "runtime/report/reports.h"
#include "stress/workloads/workload.h"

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
    self->reports = reports_start(self, settings, subject);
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
    return reports_finish(self->reports, status);
}

void host_close(host *self) {
    reports_destroy(self->reports);
    if (self->interp) {
        mdn_interp_destroy(self->interp);
    }
    mdn_store_destroy(self->store);
    *self = (host){0};
}

static bool is_record(const host *self, mdn_value object) {
    return self->interp && mdn_type(object) == TYPE_RECORD;
}

uint64_t host_type_of(const host *self, mdn_value object) {
    return is_record(self, object) ? mdn_slots(object)[0].bits : mdn_type(object);
}

short_text host_type_name(const host *self, mdn_value object) {
    if (is_record(self, object)) {
        size_t length;
        const char *name = record_type_name(mdn_slots(object)[0], &length);
        return format_label("%.*s", (int)length, name);
    }
    uint16_t type = mdn_type(object);
    const char *name = self->interp ? mdn_interp_type_name(type) : workload_type_name(type);
    return name ? format_label("%s", name) : format_label("type %u", type);
}
