/* The state of the model at one moment, and what a collection did to it.
 *
 * A snapshot is {"globals": fields, "stack": fields, "cells", "objects", "reachable"}. If there are
 * more objects than may be shown, the cells are those nearest to the roots. */
#ifndef RUNTIME_EXPLAIN_SNAPSHOT_H
#define RUNTIME_EXPLAIN_SNAPSHOT_H

#include "runtime/explain/cell.h"

json_t *snapshot_take(cell_viewer *viewer, mdn_frame *roots);

/* Adds to the latest snapshot what the collection since then did. Its cells gain "freed", "moved"
 * (the new place) and "new_count", and it gains the totals "freed" and "moved". */
void snapshot_add_collection(cell_viewer *viewer, json_t *snapshot);

#endif
