/* Continuations. Capturing one moves the stack to the heap, one object for each frame, so the next
 * capture copies only the frames made or returned to since. */
#ifndef INTERP_VM_CONTINUATION_H
#define INTERP_VM_CONTINUATION_H

#include "interp/vm/state/vm.h"

/* These turn the current call, whose one argument is a procedure, into a call of that procedure
 * with the continuation. An escape is only a token, which marks a frame left on the stack. */
void continuation_capture(vm_state *vm);
void continuation_mark_escape(vm_state *vm);

/* Returns `value` to a continuation whose winders are the current ones, as stack_return does. */
const word *continuation_resume(vm_state *vm, mdn_value continuation, mdn_value value);

/* Fails unless the continuation belongs to the innermost run. */
void continuation_check(vm_state *vm, mdn_value continuation);

#endif
