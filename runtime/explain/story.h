/* Watches the model run a program, and tells it as steps.
 *
 * A step is a snapshot with "number", "kind" (form, call, block, assignment, allocation, force,
 * collection or error) and "title"; "printed"; where it has a place, "file", "line", "column" and,
 * in the main file, the byte offsets "start" and "end"; and perhaps "value". */
#ifndef RUNTIME_EXPLAIN_STORY_H
#define RUNTIME_EXPLAIN_STORY_H

#include "runtime/explain/capture.h"
#include "runtime/explain/cell.h"

#include <midden/events.h>

enum { STORY_OBJECTS_MAX = 1000000 };

typedef struct story_settings {
    bool every_step;    /* not only top-level forms and collections */
    bool shows_library; /* the calls within the prelude */
    size_t most_steps;
    size_t most_cells;
} story_settings;

typedef void story_listener(void *context, json_t *step);

typedef struct program_story {
    story_settings settings;
    const char *file;
    output_capture *capture;
    story_listener *listener;
    void *context;

    size_t steps;
    char *cut; /* why the run was stopped early, or NULL */
    cell_viewer viewer;
    json_t *before_collection;
    mdn_pause_kind pause_kind;
    mdn_cause pause_cause;
    size_t untold; /* objects that no step has mentioned yet */
} program_story;

/* The fields before `steps` are set, and the rest are zero. The interpreter runs the model. */
void story_begin(program_story *story, mdn_interp *interp);

/* Stops watching. `cut` is the caller's to free. */
void story_end(program_story *story);

#endif
