/* Lets a recursive walk of a tree run whatever the size of the caller's C stack. */
#ifndef BASE_DEEP_STACK_H
#define BASE_DEEP_STACK_H

#include <stdbool.h>
#include <stddef.h>

enum {
    DEEP_STACK_LEVEL_BYTES = 4096, /* what one level of a walk may use; twice that under ASan */
    DEEP_STACK_SHALLOW = 64        /* this many levels run on the caller's own stack */
};

/* Calls `function` with stack for `levels` levels of recursion. It must return, not jump out.
 * Returns false, without calling it, when there is no memory for the stack. */
bool deep_stack_call(size_t levels, void (*function)(void *), void *argument);

#endif
