/* Diverts standard output, so that what a program prints becomes part of the step that printed it.
 */
#ifndef RUNTIME_EXPLAIN_CAPTURE_H
#define RUNTIME_EXPLAIN_CAPTURE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct output_capture {
    FILE *file;
    FILE *original; /* the real standard output */
} output_capture;

/* Says why when it fails. */
bool capture_start(output_capture *capture);

/* What was printed since the last call, cut short if it is long. */
json_t *capture_take(output_capture *capture);

/* False if something written to `original` was lost. */
bool capture_stop(output_capture *capture);

#endif
