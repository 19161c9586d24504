/* Between syntax and values. Neither direction recurses, so data may be of any depth. */
#ifndef INTERP_SYNTAX_LITERAL_H
#define INTERP_SYNTAX_LITERAL_H

#include "expander.h"

/* The datum as objects outside the measured heap. Never collects. */
mdn_value literal_constant(front_end *front, const syntax *datum);

/* The datum as fresh objects in the heap. May collect, and raises the interpreter's errors. */
mdn_value literal_fresh(front_end *front, memory_arena *arena, const syntax *datum);

/* A place that holds `value` for as long as `arena` and the current text last. */
const mdn_value *literal_keep(front_end *front, memory_arena *arena, mdn_value value);

/* A value as syntax. Each part that has an origin is added to `with_origin`, so that the caller can
 * clear those before the next collection. */
syntax *literal_to_syntax(front_end *front, mdn_value value, syntax_list *with_origin);

#endif
