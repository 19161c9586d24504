/* The primitives behind instructions that stand for no procedure of the library. */
#ifndef INTERP_VM_COMPILER_FALLBACKS_H
#define INTERP_VM_COMPILER_FALLBACKS_H

#include "interp/values/primitive.h"

extern const primitive fallback_unbound;       /* (global [value]) */
extern const primitive fallback_uninitialized; /* (value name) */
extern const primitive fallback_receive;       /* (values required has-rest) */
extern const primitive fallback_one_value;     /* (values) */
extern const primitive fallback_make;          /* (type field ...) */
extern const primitive fallback_cons;
extern const primitive fallback_define; /* (global value) */
extern const primitive fallback_nothing;
extern const primitive fallback_refuse;

#endif
