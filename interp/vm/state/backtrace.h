/* Walks the active calls of all runs, newest first. */
#ifndef INTERP_VM_STATE_BACKTRACE_H
#define INTERP_VM_STATE_BACKTRACE_H

#include "interp/instance/engine.h"
#include "vm.h"

/* The engine's `backtrace`, which includes inlined calls. */
void vm_backtrace(mdn_interp *interp, backtrace_visitor *visit, void *context);

#endif
