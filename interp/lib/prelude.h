/* The part of the library that is written in the language. The build cuts the files in prelude/
 * and modules/ into their definitions, so that a program compiles only those that it mentions. */
#ifndef INTERP_LIB_PRELUDE_H
#define INTERP_LIB_PRELUDE_H

#include "interp/instance/builtins.h"

extern const prelude_table prelude_definitions;

#endif
