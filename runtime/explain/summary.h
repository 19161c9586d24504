#ifndef RUNTIME_EXPLAIN_SUMMARY_H
#define RUNTIME_EXPLAIN_SUMMARY_H

#include <jansson.h>

/* Gives a step its "summary", lines on its collection and its store, and each cell its "remarks",
 * such as "unreachable, count 1". `max_objects` is 0 for no limit. */
void summary_add(json_t *step, size_t max_objects);

#endif
