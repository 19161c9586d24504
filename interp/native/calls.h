/* The calls that vm_apply would make, as far as they need neither a collection nor more stack. Made
 * here, they leave the return addresses on the processor's stack alone. */
#ifndef INTERP_NATIVE_CALLS_H
#define INTERP_NATIVE_CALLS_H

#include "routines.h"

/* What `native_registers` holds for an entry with code. No call has that many for one with a rest.
 */
static inline uint32_t registers_taken(const entry_header *header) {
    return header->has_rest ? ~header->required : header->required + 1;
}

prepared_call calls_prepare(vm_state *vm, mdn_value *fp, size_t count);

#endif
