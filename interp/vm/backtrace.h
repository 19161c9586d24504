#ifndef INTERP_VM_BACKTRACE_H
#define INTERP_VM_BACKTRACE_H

#include "interp/instance/engine.h"

/* Visits the active calls of all runs, inlined ones included. */
void vm_backtrace(mdn_interp *interp, backtrace_visitor *visit, void *context);

#endif
