/* Finding the collector that the options name. */
#ifndef GC_STORE_CHOOSE_H
#define GC_STORE_CHOOSE_H

#include "gc/store/heap.h"

/* Sets the heap's collector, loading a plug-in if need be, or its error. */
mdn_status choose_collector(heap *owner);

#endif
