/* These print their JSON directly: building it as objects would cost more than a short pause. */
#include "runtime/report/journal.h"

#include "runtime/output/format.h"
#include "runtime/output/program.h"

#include <inttypes.h>
#include <stdlib.h>

/* A trace counts in microseconds. */
#define MICROSECONDS "%" PRIu64 ".%03" PRIu64
#define AS_MICROSECONDS(nanoseconds) (nanoseconds) / 1000, (nanoseconds) % 1000

static void print_cause_and_phases(FILE *stream, const mdn_pause *pause) {
    const char *before = "";
    fprintf(stream, "\"cause\":\"%s\",\"phases_ns\":{", mdn_cause_name(pause->cause));
    for (mdn_phase phase = 0; mdn_phase_name(phase); phase++) {
        if (pause->phase_ns[phase] > 0) {
            fprintf(stream, "%s\"%s\":%" PRIu64, before, mdn_phase_name(phase),
                    pause->phase_ns[phase]);
            before = ",";
        }
    }
    fputc('}', stream);
}

void journal_log_pause(FILE *stream, const mdn_pause *pause) {
    fprintf(stream,
            "{\"format\":%d,\"kind\":\"%s\",\"start_ns\":%" PRIu64 ",\"duration_ns\":%" PRIu64 ",",
            FORMAT_VERSION, mdn_pause_kind_name(pause->kind), pause->start_ns, pause->duration_ns);
    print_cause_and_phases(stream, pause);
    fprintf(stream, ",\"heap_bytes\":%zu,\"live_bytes\":%zu,\"allocated_bytes\":%" PRIu64 "}\n",
            pause->heap_bytes, pause->live_bytes, pause->allocated_bytes);
}

void journal_trace_begin(FILE *stream, const char *subject, const char *collector) {
    char *name = program_format("%s (%s)", subject, collector);
    json_t *event = format_json("{ss ss si si si s{so}}", "name", "process_name", "ph", "M", "ts",
                                0, "pid", 1, "tid", 1, "args", "name", format_string(name));
    fprintf(stream, "{\"format\":%d,\"traceEvents\":[\n", FORMAT_VERSION);
    json_dumpf(event, stream, JSON_COMPACT);
    json_decref(event);
    free(name);
}

static void trace_counters(FILE *stream, uint64_t time_ns, size_t heap_bytes, size_t live_bytes) {
    fprintf(stream,
            ",\n{\"name\":\"heap\",\"ph\":\"C\",\"pid\":1,\"tid\":1,\"ts\":" MICROSECONDS
            ",\"args\":{\"heap_bytes\":%zu,\"live_bytes\":%zu}}",
            AS_MICROSECONDS(time_ns), heap_bytes, live_bytes);
}

void journal_trace_pause(FILE *stream, const mdn_pause *pause) {
    fprintf(stream,
            ",\n{\"name\":\"%s\",\"cat\":\"gc\",\"ph\":\"X\",\"pid\":1,\"tid\":1,"
            "\"ts\":" MICROSECONDS ",\"dur\":" MICROSECONDS ",\"args\":{",
            mdn_pause_kind_name(pause->kind), AS_MICROSECONDS(pause->start_ns),
            AS_MICROSECONDS(pause->duration_ns));
    print_cause_and_phases(stream, pause);
    fputs("}}", stream);
    trace_counters(stream, pause->start_ns + pause->duration_ns, pause->heap_bytes,
                   pause->live_bytes);
}

/* The Store counts how much work there was but not when, so a span covers the whole interval. */
void journal_trace_helpers(FILE *stream, trace_progress *shown, const mdn_statistics *now) {
    if (now->helper_cpu_ns > 0 && shown->helper_cpu_ns == 0) {
        fputs(",\n{\"name\":\"thread_name\",\"ph\":\"M\",\"ts\":0,\"pid\":1,\"tid\":2,"
              "\"args\":{\"name\":\"collector's threads\"}}",
              stream);
    }
    if (now->helper_cpu_ns > shown->helper_cpu_ns) {
        fprintf(stream,
                ",\n{\"name\":\"work\",\"cat\":\"gc\",\"ph\":\"B\",\"pid\":1,\"tid\":2,"
                "\"ts\":" MICROSECONDS ",\"args\":{\"cpu_ns\":%" PRIu64 "}}"
                ",\n{\"name\":\"work\",\"cat\":\"gc\",\"ph\":\"E\",\"pid\":1,\"tid\":2,"
                "\"ts\":" MICROSECONDS "}",
                AS_MICROSECONDS(shown->time_ns), now->helper_cpu_ns - shown->helper_cpu_ns,
                AS_MICROSECONDS(now->elapsed_ns));
    }
    *shown = (trace_progress){now->elapsed_ns, now->helper_cpu_ns};
}

void journal_trace_end(FILE *stream, const mdn_statistics *now, json_t *statistics) {
    static const char *const keys[] = {"mmu",           "stall_ns",  "helper_cpu_ns",
                                       "stop_wait_ns",  "fallbacks", "side_table_bytes",
                                       "external_bytes"};
    trace_counters(stream, now->elapsed_ns, now->heap_bytes, now->live_bytes);
    json_t *summary = format_json("{}");
    for (size_t index = 0; index < sizeof keys / sizeof *keys; index++) {
        json_object_set(summary, keys[index], json_object_get(statistics, keys[index]));
    }
    fprintf(stream,
            ",\n{\"name\":\"summary\",\"cat\":\"gc\",\"ph\":\"i\",\"s\":\"p\",\"pid\":1,\"tid\":1,"
            "\"ts\":" MICROSECONDS ",\"args\":",
            AS_MICROSECONDS(now->elapsed_ns));
    json_dumpf(summary, stream, FORMAT_JSON_FLAGS | JSON_COMPACT);
    json_decref(summary);
    fputs("}\n]}\n", stream);
}
