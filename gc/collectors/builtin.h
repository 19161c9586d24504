/* The built-in collectors. */
#ifndef GC_COLLECTORS_BUILTIN_H
#define GC_COLLECTORS_BUILTIN_H

#include <midden/collector.h>

#define BUILTIN_COLLECTOR .version = MDN_COLLECTOR_VERSION, .size = sizeof(mdn_collector)

extern const mdn_collector generational_collector;
extern const mdn_collector incremental_collector;
extern const mdn_collector mark_compact_collector;
extern const mdn_collector mark_sweep_collector;
extern const mdn_collector nogc_collector;
extern const mdn_collector refcount_collector;
extern const mdn_collector semi_space_collector;

#endif
