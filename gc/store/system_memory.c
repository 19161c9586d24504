#include "gc/store/system_memory.h"

#include "base/units.h"
#include "gc/store/cgroup.h"

#include <sched.h>
#include <stdint.h>
#include <sys/resource.h>
#include <unistd.h>

static size_t resource_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 ? (size_t)limit.rlim_cur : SIZE_MAX;
}

size_t system_default_heap_limit(void) {
    size_t physical = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    /* The small and the large objects each reserve addresses for a whole heap, or more. */
    size_t addresses = size_min(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
    return size_min(size_min(physical, cgroup_memory_limit("")) / 2, addresses / 6) / KIB * KIB;
}

size_t system_usable_processors(void) {
    cpu_set_t allowed[8]; /* the kernel refuses a mask that is smaller than its own */
    long count = sched_getaffinity(0, sizeof allowed, allowed) == 0
                     ? CPU_COUNT_S(sizeof allowed, allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? size_min((size_t)count, cgroup_processor_limit("")) : 1;
}
