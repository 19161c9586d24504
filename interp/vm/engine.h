/* The bytecode VM as an engine of the interpreter. */
#ifndef INTERP_VM_ENGINE_H
#define INTERP_VM_ENGINE_H

#include "interp/instance/engine.h"

extern const engine vm_engine;

#endif
