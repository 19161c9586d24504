/* What the encoder and the routines for x86-64 share. */
#ifndef INTERP_NATIVE_X86_64_H
#define INTERP_NATIVE_X86_64_H

#include "machine.h"

enum { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15 };

void put_push(assembler *code, reg from);
void put_pop(assembler *code, reg to);

#endif
