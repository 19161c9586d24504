/* Compiled code, and what the VM knows about each place in it. */
#ifndef INTERP_VM_STATE_CODE_H
#define INTERP_VM_STATE_CODE_H

#include "interp/values/primitive.h"
#include "interp/values/source.h"
#include "opcodes.h"

typedef int32_t word;

/* Liveness is exact for this many registers. The compiler keeps any others valid from the moment
 * it takes them, and clears them after their last use. */
enum { MAPPED_REGISTERS = 64 };

/* The procedure that a stretch of code was written in. */
typedef struct origin {
    const char *name;            /* NULL at top level */
    const struct origin *caller; /* if it was inlined: into this one, at `call` */
    source_span call;
    struct unit *unit;
    mdn_value keeper; /* what keeps that unit alive: see keeper_reference */
} origin;

/* An instruction, or the entry of a procedure. For a call, `live` and `top` describe the frame
 * while the callee runs. */
typedef struct site {
    uint64_t live;
    const origin *origin;
    const primitive *primitive; /* what the instruction stands for */
    const source *source;
    const void *door;         /* native code that starts here and knows no types */
    struct version *versions; /* the same for known types */
    uint32_t position;        /* in the source */
    uint32_t top;             /* the registers from here on are unused */
    uint32_t resume;          /* names this call or entry in every version of the unit's code */
    unsigned opcode : 8;
    unsigned words : 6;   /* the size of the instruction */
    unsigned swapped : 1; /* the primitive takes the two operands in the other order */
    unsigned enters : 1;  /* it is the first of a procedure */
    unsigned joins : 1;   /* more than one instruction leads to it */
    unsigned loops : 1;   /* a backward jump does */
    unsigned copies : 4;  /* the traces of native code that it is in */
    unsigned heat : 10;   /* how often the VM has come by, if it counts here */
} site;

/* Stands just before the first instruction of a procedure. A closure's slot 0 is that address,
 * which is even and so an immediate to the Store; its free variables follow, and last the
 * keeper of its code, unless that is lasting. */
typedef struct entry_header {
    const char *name;
    struct procedure *procedure; /* if it is defined at top level */
    const word *next_clause;     /* of a case-lambda */
    const void *native;          /* takes the arguments in the processor's registers */
    uint32_t native_registers;   /* `arity` + 1 once there is such code, and 0 until then */
    uint32_t required;
    bool has_rest;
    bool has_closure;      /* if not, a known call leaves register 0 unset */
    _Alignas(8) word site; /* in the same place as after a call */
    word arity;            /* `required`, or -1 if there is a rest */
} entry_header;

MDN_INLINE entry_header header_for(const char *name, uint32_t parameters, bool has_rest) {
    return (entry_header){.name = name,
                          .required = parameters - has_rest,
                          .has_rest = has_rest,
                          .arity = has_rest ? -1 : (word)parameters};
}

MDN_INLINE const entry_header *header_of(const word *entry) {
    return (const entry_header *)entry - 1;
}

MDN_INLINE const word *as_code(mdn_value address) {
    return (const word *)address.bits;
}

MDN_INLINE mdn_value from_pointer(const void *address) {
    return mdn_from_bits((uintptr_t)address);
}

MDN_INLINE const word *closure_entry(mdn_value closure) {
    return as_code(slot_of(closure, 0));
}

MDN_INLINE mdn_value code_read(const word *place) {
    mdn_value value;
    memcpy(&value, place, sizeof value);
    return value;
}

MDN_INLINE void code_write(word *place, mdn_value value) {
    memcpy(place, &value, sizeof value);
}

MDN_INLINE site *site_of(const word *instruction) {
    return (site *)(instruction + instruction[WORD_SITE]);
}

MDN_INLINE const word *jump_target(const word *instruction) {
    return (const word *)((const char *)instruction + instruction[WORD_TARGET]);
}

/* For a return address or an entry. */
MDN_INLINE const site *site_before(const word *address) {
    return (const site *)(address + address[-2]);
}

MDN_INLINE mdn_value *register_at(mdn_value *fp, word offset) {
    return (mdn_value *)((char *)fp + offset);
}

/* The frame pointer of the call that `address` returns to, given the callee's. */
MDN_INLINE mdn_value *caller_frame(mdn_value *fp, const word *address) {
    return (mdn_value *)((char *)fp - address[-1]);
}

#endif
