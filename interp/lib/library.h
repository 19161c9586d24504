/* The library as a whole, for the layers above it. Nothing here collects or raises. */
#ifndef INTERP_LIB_LIBRARY_H
#define INTERP_LIB_LIBRARY_H

#include "interp/instance/builtins.h"

extern const builtin_table library_builtins;

/* Sets interp->library; false when out of memory. */
bool library_create(mdn_interp *interp);
void library_destroy(mdn_interp *interp);

#endif
