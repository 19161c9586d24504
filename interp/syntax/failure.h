/* How the front end gives up: it records the error and jumps back to its entry point. All its
 * memory is in arenas, so nothing on the way needs cleaning up. */
#ifndef INTERP_SYNTAX_FAILURE_H
#define INTERP_SYNTAX_FAILURE_H

#include "front.h"

#include <setjmp.h>

typedef struct failure {
    jmp_buf *handler;
    front_error error;
} failure;

/* Calls `function`, and returns false if it failed. */
bool failure_catch(failure *failure, void (*function)(void *), void *argument);

__attribute__((format(printf, 3, 4))) _Noreturn void
failure_raise(failure *failure, source_span span, const char *format, ...);

_Noreturn void failure_out_of_memory(failure *failure);

/* Fails with the error that is already recorded. */
_Noreturn void failure_pass_on(failure *failure);

#endif
