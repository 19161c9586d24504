/* A story's steps, as text and for Graphviz. */
#ifndef RUNTIME_EXPLAIN_RENDER_H
#define RUNTIME_EXPLAIN_RENDER_H

#include <jansson.h>
#include <stdio.h>

typedef struct story_format {
    /* `heading` says how the program is run. */
    void (*begin)(FILE *out, const char *heading);
    void (*step)(FILE *out, const json_t *step);
    /* `cut` says why the run was stopped early, or is NULL. */
    void (*end)(FILE *out, const char *cut);
} story_format;

extern const story_format text_format;
extern const story_format dot_format;

#endif
