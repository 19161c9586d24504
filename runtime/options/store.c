#include "runtime/options/store.h"

#define FIELD(name) .offset = offsetof(host_settings, name)

const option host_choice_options[] = {
    {"gc", "NAME|PATH", "a collector from 'midden collectors', or a plug-in (default: $MIDDEN_GC)",
     option_text, FIELD(collector)},
    {"heap", "SIZE", "hard limit of the heap, such as 64M or 1.5G (default: follow the live size)",
     option_size, FIELD(heap_limit)},
    {0},
};

const option host_tuning_options[] = {
    {"max-objects", "N", "allow at most N objects at once", option_count, FIELD(max_objects)},
    {"stack", "SIZE", "limit of the language's call stack (default 1G)", option_size,
     FIELD(stack_limit)},
    {"pause-target", "DURATION|off",
     "longest pause to plan, or off for throughput alone (default: see 'midden collectors')",
     option_duration_or_off, FIELD(pause_target_ns)},
    {"gc-threads", "N",
     "at most N threads do the collector's work; 1 starts none (default: the usable processors)",
     option_count, FIELD(gc_threads)},
    {"gc-stress", "N", "collect at every (Nth) allocation, and poison what was freed", option_count,
     FIELD(stress), .implied = "1"},
    {"gc-verify", NULL, "check the heap's invariants around each collection", option_flag,
     FIELD(verify)},
    {0},
};

const option host_roots_options[] = {
    {"roots", "precise|conservative", "find roots in frames (default), or in the native stack",
     option_choice, FIELD(roots)},
    {0},
};

const option host_report_options[] = {
    {"stats", NULL, "print time, pauses and fragmentation on standard error", option_flag,
     FIELD(stats)},
    {"stats-json", "FILE", "write the same as JSON", option_text, FIELD(stats_json)},
    {"gc-log", "FILE", "write one line of JSON for each pause, as it happens", option_text,
     FIELD(gc_log)},
    {"trace", "FILE", "write the pauses as a Chrome trace, for Perfetto", option_text,
     FIELD(trace)},
    {"heap-profile", "FILE", "write allocated and live bytes by site, as folded stacks",
     option_text, FIELD(heap_profile)},
    {"heap-sample", "SIZE",
     "mean distance between the profile's samples (default 64K; 256K for a workload)", option_size,
     FIELD(heap_sample)},
    {0},
};

const option host_html_options[] = {
    {"html", "FILE", "write a page with charts of the pauses and the heap", option_text,
     FIELD(html)},
    {0},
};
