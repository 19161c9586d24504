/* One step of evaluation by substitution. */
#ifndef RUNTIME_EXPLAIN_REDUCTION_H
#define RUNTIME_EXPLAIN_REDUCTION_H

#include "runtime/explain/term.h"

typedef struct term_reducer {
    term_world world;
    bool by_name;
    word_map definitions; /* from a global to its value, a term */
    char reason[200];     /* for the latest step */
} term_reducer;

/* The term after its leftmost step, or NULL if it is a value. */
const term *reduction_step(term_reducer *reducer, const term *current);

#endif
