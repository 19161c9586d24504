/* Describes one object of the model.
 *
 * A field is {"name", "value"}, with "target" if the value is the label of a cell or is "global".
 * A cell is {"label", "kind", "title", "fields", "place"}, and where they apply: "link", the field
 * for its parent or its frame; "code"; "uses", fields for its free variables, each with the frame
 * that it is "in"; "count" of references; "unreachable"; and "in_cycle", if counting alone would
 * never free it. */
#ifndef RUNTIME_EXPLAIN_CELL_H
#define RUNTIME_EXPLAIN_CELL_H

#include "interp/model/model.h"
#include "runtime/explain/census.h"

/* Starts zeroed but for the interpreter and the census's store. */
typedef struct cell_viewer {
    mdn_interp *interp;
    object_census census;
    size_t most_cells;
    bool shows_library; /* the frames and closures of the prelude, even when they are garbage */
    json_t *globals;    /* the address of each that the program defined, in order */
} cell_viewer;

json_t *cell_field(cell_viewer *viewer, const char *name, mdn_value value);

/* The field that stands for those there was no room for. */
json_t *cell_left_out(size_t count);

/* Negative without counts. A global is an object to the Store, but is shown as a root. */
int64_t cell_count(const cell_viewer *viewer, mdn_value object);

json_t *cell_describe(cell_viewer *viewer, const census_entry *entry);

bool cell_is_promise(mdn_value value);
bool cell_is_forced(mdn_value promise);

/* The text of a form on one line, cut short if it is long. */
json_t *cell_code(source_span span);

/* The key of a global in `globals`. */
short_text cell_global_key(const global *variable);

#endif
