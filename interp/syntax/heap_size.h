/* The heap that a PLAI mutator asks for, which must be known before there is a store. */
#ifndef INTERP_SYNTAX_HEAP_SIZE_H
#define INTERP_SYNTAX_HEAP_SIZE_H

#include "interp/values/source.h"

/* The size in the allocator-setup form that a mutator begins with; 0 for any other text. */
size_t mutator_heap_size(const source *text);

#endif
