/* The library procedures that are written in the language. The build cuts the files in prelude/
 * into their definitions, so that a program compiles only those that it mentions. */
#ifndef INTERP_LIB_PRELUDE_H
#define INTERP_LIB_PRELUDE_H

#include "interp/instance/builtins.h"

/* Sorted by name. */
extern const prelude_definition prelude_definitions[];
extern const size_t prelude_definition_count;

#endif
