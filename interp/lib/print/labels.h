/* Decides which objects the printer gives a datum label. Nothing here collects. */
#ifndef INTERP_LIB_PRINT_LABELS_H
#define INTERP_LIB_PRINT_LABELS_H

#include "notes.h"

/* The notes on objects. From LABEL_FIRST on they are the printer's. */
enum { LABEL_VISITING = 1, LABEL_VISITED, LABEL_WANTED, LABEL_FIRST };

/* The number of leading slots that are printed as parts of this value. */
size_t labels_part_count(mdn_value value);

/* Notes LABEL_WANTED on enough objects to break every cycle or, with `shared`, on every object
 * that occurs twice. Looks at no more than the first `limit` parts. */
void labels_choose(object_notes *labels, mdn_value value, bool shared, size_t limit);

#endif
