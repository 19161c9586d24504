/* What the process's control groups allow it, in version 1, version 2 or a mixture. A limit on any
 * visible ancestor counts too. `top` is put before every path: "" but in tests. */
#ifndef GC_STORE_CGROUP_H
#define GC_STORE_CGROUP_H

#include <stddef.h>

/* In bytes; SIZE_MAX for no limit. */
size_t cgroup_memory_limit(const char *top);

/* The CPU quota in processors, rounded up; SIZE_MAX for no limit. */
size_t cgroup_processor_limit(const char *top);

#endif
