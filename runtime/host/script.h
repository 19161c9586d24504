/* Runs a program of the language from start to end, for `run` and `eval`. */
#ifndef RUNTIME_HOST_SCRIPT_H
#define RUNTIME_HOST_SCRIPT_H

#include "runtime/host/host.h"

typedef struct script_settings {
    host_settings host;
    mdn_interp_options interp;
    bool print;
} script_settings;

/* Runs `text`, or the file `name` if that is NULL, and returns the exit code. */
int script_run(const script_settings *settings, const char *name, const char *text);

/* Writes the report of a failed run to standard error. */
void script_print_failure(const mdn_outcome *outcome);

#endif
