/* Walks the active calls of all runs, newest first. */
#ifndef INTERP_VM_STATE_BACKTRACE_H
#define INTERP_VM_STATE_BACKTRACE_H

#include "interp/instance/engine.h"
#include "vm.h"

/* Return false to end the walk. */
typedef bool site_visitor(void *context, const site *place);

/* Where a frame stands, given the address that returns to it. NULL if that is in no unit. */
const site *vm_frame_site(const vm_state *vm, const word *address, const mdn_value *registers);

/* Frames that call/cc has moved to the heap are visited only if `with_copies`. */
void vm_visit_sites(const vm_state *vm, bool with_copies, site_visitor *visit, void *context);

/* The engine's `backtrace`, which includes inlined calls. */
void vm_backtrace(mdn_interp *interp, backtrace_visitor *visit, void *context);

#endif
