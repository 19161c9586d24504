#include "runtime/report/reports.h"

#include "runtime/output/file.h"
#include "runtime/output/program.h"
#include "runtime/report/heap_map.h"
#include "runtime/report/journal.h"
#include "runtime/report/page.h"
#include "runtime/report/profile.h"
#include "runtime/report/retention.h"
#include "runtime/report/statistics.h"
#include "runtime/report/timeline.h"

#include <stdlib.h>

enum {
    LOG_FLUSH_NS = 20000000,
    SURVEYS_PER_HEAP = 4 /* at most, while a heap's worth of bytes is allocated */
};

struct host_reports {
    observed_heap heap;
    const host_settings *settings;
    const char *subject;
    mdn_recorder *recorder; /* NULL unless statistics are wanted */
    mdn_profiler *profiler;
    char *retention; /* as of the latest failed allocation */
    output log;
    uint64_t next_flush_ns;
    output trace;
    trace_progress traced;
    bool run_failed;
    bool write_failed;
    uint64_t excluded_ns; /* spent on surveys and walks, which statistics and page leave out */

    /* For the page. */
    uint64_t full_collections;
    uint64_t next_survey_bytes;
    heap_map map;
    timeline timeline;
};

static uint64_t now_ns(const host_reports *self) {
    return mdn_store_statistics(self->heap.store)->elapsed_ns;
}

static void note_pause(void *context, const mdn_pause *pause) {
    host_reports *self = context;
    if (self->recorder) {
        mdn_pause shifted = *pause;
        shifted.start_ns -= self->excluded_ns;
        mdn_recorder_add(self->recorder, &shifted);
        if (self->settings->html) {
            timeline_add(&self->timeline, &shifted);
        }
    }
    if (self->log.stream) {
        journal_log_pause(self->log.stream, pause);
        if (pause->kind == MDN_PAUSE_FULL || pause->start_ns >= self->next_flush_ns) {
            fflush(self->log.stream);
            self->next_flush_ns = pause->start_ns + LOG_FLUSH_NS;
        }
    }
    if (self->trace.stream) {
        journal_trace_pause(self->trace.stream, pause);
        journal_trace_helpers(self->trace.stream, &self->traced,
                              mdn_store_statistics(self->heap.store));
    }
}

static void note_collection(void *context, mdn_frame *roots) {
    (void)roots;
    host_reports *self = context;
    mdn_statistics now = *mdn_store_statistics(self->heap.store);
    /* A survey costs about as much as a full collection, so not every minor one can have it. */
    if (now.full_collections == self->full_collections &&
        now.allocated_bytes < self->next_survey_bytes) {
        return;
    }
    self->full_collections = now.full_collections;
    self->next_survey_bytes = now.allocated_bytes + now.heap_bytes / SURVEYS_PER_HEAP;
    if (heap_map_is_due(&self->map)) {
        heap_map_add(&self->map, self->heap.store, now.elapsed_ns - self->excluded_ns);
        self->excluded_ns += now_ns(self) - now.elapsed_ns;
    }
}

static void note_out_of_memory(void *context, mdn_frame *roots) {
    host_reports *self = context;
    uint64_t start_ns = now_ns(self);
    free(self->retention);
    self->retention = retention_describe(&self->heap, roots);
    self->excluded_ns += now_ns(self) - start_ns;
}

bool reports_check(const host_settings *settings, const char *subject) {
    const char *paths[] = {settings->stats_json, settings->gc_log, settings->trace, settings->html,
                           settings->heap_profile};
    return output_check(paths, sizeof paths / sizeof *paths, subject);
}

host_reports *reports_start(observed_heap heap, const host_settings *settings,
                            const char *subject) {
    host_reports *self = program_require(calloc(1, sizeof *self));
    self->heap = heap;
    self->settings = settings;
    self->subject = subject;
    if ((settings->gc_log && !output_open(&self->log, settings->gc_log)) ||
        (settings->trace && !output_open(&self->trace, settings->trace))) {
        reports_destroy(self);
        return NULL;
    }
    if (settings->trace) {
        journal_trace_begin(self->trace.stream, subject,
                            mdn_store_statistics(heap.store)->collector);
    }
    if (settings->stats || settings->stats_json || settings->html || settings->trace) {
        self->recorder = statistics_recorder();
    }
    if (settings->heap_profile) {
        self->profiler = profile_start(&self->heap, settings);
    }
    mdn_listener listener = {
        .size = sizeof listener,
        .context = self,
        .pause = self->recorder || settings->gc_log ? note_pause : NULL,
        .after_collection = settings->html ? note_collection : NULL,
        .out_of_memory = note_out_of_memory,
    };
    program_require(mdn_store_listen(heap.store, &listener) == MDN_OK ? self : NULL);
    return self;
}

/* The results of a run that failed do not replace earlier ones. */
static bool should_save(const host_reports *self, const char *path, bool replaces) {
    if (path && self->run_failed && replaces) {
        program_fail(0, "the run failed, so '%s' is left as it was", path);
        return false;
    }
    return path != NULL;
}

static bool should_write(const host_reports *self, const char *path) {
    return path && should_save(self, path, output_would_replace(path));
}

static void close_journal(host_reports *self, output *file) {
    if (should_save(self, file->path, file->draft != NULL)) {
        self->write_failed |= !output_commit(file);
    }
}

static json_t *describe_history(host_reports *self, mdn_status status) {
    mdn_store *store = self->heap.store;
    uint64_t end_ns = now_ns(self) - self->excluded_ns;
    json_t *rows = timeline_describe(&self->timeline, mdn_store_statistics(store), end_ns);
    if (self->map.row_count == 0 || status == MDN_ERROR_MEMORY) {
        heap_map_add(&self->map, store, end_ns);
    }
    return format_json("{so so}", "timeline", rows, "map", heap_map_take(&self->map));
}

static bool save_page(const host_reports *self, json_t *statistics, json_t *history) {
    json_t *result = format_json(
        "{sO so sO sO sO}", "collector", json_object_get(statistics, "collector"), "heap_bytes",
        format_integer(self->settings->heap_limit), "status", json_object_get(statistics, "status"),
        "statistics", statistics, "history", history);
    json_t *data = format_json("{si so s[o]}", "format", FORMAT_VERSION, "target",
                               format_string(self->subject), "results", result);
    bool saved = page_save(data, self->settings->html);
    json_decref(data);
    return saved;
}

static json_t *describe_native(const mdn_native_report *native) {
    return json_pack("{ss?soso}", "absence", native->absence, "compiled_bytes",
                     format_integer(native->compiled_bytes), "compile_ns",
                     format_integer(native->compile_ns));
}

/* A program's globals outlive it, so a last collection shows what it really holds. A workload has
 * dropped its roots, and after a failure the heap is evidence: those are surveyed as they are. */
static void report_statistics(host_reports *self, json_t *statistics, mdn_status status,
                              uint64_t slowest_step_ns) {
    const host_settings *settings = self->settings;
    mdn_store *store = self->heap.store;
    json_t *history =
        settings->html && status != MDN_ERROR_CORRUPT ? describe_history(self, status) : NULL;
    if (slowest_step_ns > 0) {
        json_object_set_new(statistics, "slowest_step_ns", format_integer(slowest_step_ns));
    }
    if (self->heap.interp) {
        json_object_set_new(statistics, "native",
                            describe_native(mdn_interp_native(self->heap.interp)));
    }
    if (status != MDN_ERROR_CORRUPT) {
        bool collected =
            status == MDN_OK && self->heap.interp && mdn_store_collect(store, NULL) == MDN_OK;
        json_object_set_new(statistics, "fragmentation",
                            statistics_fragmentation(store, collected ? "collected" : "end"));
    }
    if (settings->stats) {
        summary_print(stderr, statistics);
    }
    if (should_write(self, settings->stats_json)) {
        self->write_failed |= !format_save_json(statistics, settings->stats_json);
    }
    if (history && should_write(self, settings->html)) {
        self->write_failed |= !save_page(self, statistics, history);
    }
    json_decref(history);
}

static void finish_trace(host_reports *self, json_t *statistics) {
    const mdn_statistics *now = mdn_store_statistics(self->heap.store);
    journal_trace_helpers(self->trace.stream, &self->traced, now);
    journal_trace_end(self->trace.stream, now, statistics);
}

int reports_finish(host_reports *self, mdn_status status, uint64_t slowest_step_ns) {
    const host_settings *settings = self->settings;
    mdn_store *store = self->heap.store;
    mdn_store_unlisten(store, self);
    fflush(stdout);
    if (status == MDN_ERROR_USAGE) {
        return (int)status; /* nothing ran */
    }
    self->run_failed = status != MDN_OK && status != MDN_ERROR_MEMORY;
    if (status == MDN_ERROR_MEMORY && self->retention) {
        fputs(self->retention, stderr);
    }
    json_t *statistics =
        self->recorder ? statistics_gather(store, self->recorder, status, self->excluded_ns) : NULL;
    if (self->trace.stream) {
        finish_trace(self, statistics);
    }
    if (settings->stats || settings->stats_json || settings->html) {
        report_statistics(self, statistics, status, slowest_step_ns);
    }
    json_decref(statistics);
    if (should_write(self, settings->heap_profile)) {
        if (status == MDN_OK) {
            mdn_store_collect(store, NULL);
        }
        self->write_failed |= !profile_save(self->profiler, settings->heap_profile);
    }
    close_journal(self, &self->log);
    close_journal(self, &self->trace);
    return (int)(status == MDN_OK && self->write_failed ? MDN_ERROR_USAGE : status);
}

void reports_destroy(host_reports *self) {
    if (!self) {
        return;
    }
    mdn_store_unlisten(self->heap.store, self);
    output_abandon(&self->log);
    output_abandon(&self->trace);
    mdn_recorder_destroy(self->recorder);
    mdn_profiler_destroy(self->profiler);
    json_decref(heap_map_take(&self->map));
    free(self->retention);
    free(self);
}
