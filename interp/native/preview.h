/* Runs the fast paths of a trace ahead of the program, on a copy of its registers and without any
 * effect. That tells the compiler which types to expect and which way each branch will go. Nothing
 * but speed depends on its being right. */
#ifndef INTERP_NATIVE_PREVIEW_H
#define INTERP_NATIVE_PREVIEW_H

#include "compiler.h"

typedef enum forecast { UNFORESEEN, WILL_YIELD, WILL_GIVE_UP } forecast;

enum { PREVIEW_HEAP_WORDS = 256 };

typedef struct preview {
    uint64_t seen;
    mdn_value values[MAPPED_REGISTERS];
    const mdn_value *frame; /* the program's, while the first instruction is current */
    bool has_floats;        /* there has been one among the values */
    forecast forecast;      /* for the current instruction */
    mdn_value result;       /* a boolean for a test */
    mdn_store store;
    uint64_t heap[PREVIEW_HEAP_WORDS];
} preview;

void preview_begin(preview *ahead, const trace_start *start);

/* False if it is not known. */
bool preview_value(const preview *ahead, const binding *bound, mdn_value *value);

/* Sets the forecast; and, once the instruction is compiled, carries it out. */
void preview_instruction(preview *ahead, const word *pc, binding *const *operands);
void preview_finish(preview *ahead, const word *pc);

#endif
