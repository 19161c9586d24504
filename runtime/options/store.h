/* The options of every command that makes a store. */
#ifndef RUNTIME_OPTIONS_STORE_H
#define RUNTIME_OPTIONS_STORE_H

#include "runtime/options/option.h"

typedef enum host_roots { ROOTS_PRECISE, ROOTS_CONSERVATIVE } host_roots;

/* Starts zeroed. */
typedef struct host_settings {
    const char *collector;
    size_t heap_limit;
    size_t max_objects;
    size_t stack_limit; /* 0: the interpreter's default */
    size_t stress;
    uint64_t pause_target_ns;
    size_t gc_threads;
    bool verify;
    host_roots roots;
    bool repeats; /* the collector must do the same in every run; no option sets this */

    bool stats;
    const char *stats_json;
    const char *gc_log;
    const char *trace;
    const char *html;
    const char *heap_profile;
    size_t heap_sample;
} host_settings;

/* Tables over host_settings. */
extern const option host_choice_options[]; /* --gc and --heap */
extern const option host_tuning_options[]; /* the other options of a store */
extern const option host_roots_options[];  /* for hosts in C */
extern const option host_report_options[];
extern const option host_html_options[];

/* The groups of a command that makes a store, whose host_settings lie at `offset`. */
// clang-format off
#define HOST_GROUPS(offset) \
    {"Store", host_choice_options, offset}, {NULL, host_tuning_options, offset}, \
    {"Reports", host_report_options, offset}
// clang-format on

#endif
