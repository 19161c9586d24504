#ifndef GC_STORE_SYSTEM_MEMORY_H
#define GC_STORE_SYSTEM_MEMORY_H

#include <stddef.h>

/* Half of physical memory or of the cgroup's limit, and less under a limit on address space. */
size_t system_default_heap_limit(void);

/* Those that the thread's affinity and the cgroup's quota allow; at least 1. It reads a few files.
 */
size_t system_usable_processors(void);

#endif
