/* Compiles the VM's hot bytecode to machine code; docs/vm.md describes how. */
#ifndef INTERP_NATIVE_NATIVE_H
#define INTERP_NATIVE_NATIVE_H

#include "interp/instance/interp.h"

/* For an interpreter whose engine is the VM, before it has compiled anything. This takes no
 * executable memory yet. False when out of memory. */
bool native_attach(mdn_interp *interp);

/* For an interpreter that native_attach has seen. */
const mdn_native_report *native_report(mdn_interp *interp);

#endif
