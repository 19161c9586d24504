/* How work that keeps all its memory in arenas gives up: it jumps back to its entry point, and
 * nothing on the way needs cleaning up. */
#ifndef BASE_ESCAPE_H
#define BASE_ESCAPE_H

#include <setjmp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum escape_cause { ESCAPE_ERROR, ESCAPE_NO_MEMORY, ESCAPE_INTERRUPTED } escape_cause;

typedef struct escape_route {
    jmp_buf *handler;
    escape_cause cause;
    void *details;                  /* the owner's record of an ESCAPE_ERROR */
    const atomic_bool *interrupted; /* may be NULL */
} escape_route;

/* Calls `function`, and returns false if it gave up. */
bool escape_catch(escape_route *escape, void (*function)(void *), void *argument);

_Noreturn void escape_with(escape_route *escape, escape_cause cause);

static inline _Noreturn void escape_out_of_memory(escape_route *escape) {
    escape_with(escape, ESCAPE_NO_MEMORY);
}

static inline void escape_if_interrupted(escape_route *escape) {
    if (escape && escape->interrupted &&
        atomic_load_explicit(escape->interrupted, memory_order_relaxed)) {
        escape_with(escape, ESCAPE_INTERRUPTED);
    }
}

#endif
