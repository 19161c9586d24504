/* How the front end gives up: it records the error and jumps back to its entry point. All its
 * memory is in arenas, so nothing on the way needs cleaning up. */
#ifndef INTERP_SYNTAX_ESCAPE_H
#define INTERP_SYNTAX_ESCAPE_H

#include "front.h"

#include <setjmp.h>

typedef struct escape_route {
    jmp_buf *handler;
    front_error error;
} escape_route;

/* Calls `function`, and returns false if it failed. */
bool escape_catch(escape_route *escape, void (*function)(void *), void *argument);

__attribute__((format(printf, 3, 4))) _Noreturn void
escape_raise(escape_route *escape, source_span span, const char *format, ...);

_Noreturn void escape_out_of_memory(escape_route *escape);

/* Fails with the error that is already recorded. */
_Noreturn void escape_pass_on(escape_route *escape);

#endif
