#include "gc/store/system_memory.h"

#include "gc/spaces/units.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The lowest limit on `group` or an ancestor. Shortens `group` on the way. */
static size_t hierarchy_limit(const char *mount, char *group, const char *file_name) {
    size_t lowest = SIZE_MAX;
    for (;;) {
        char path[2 * PATH_MAX];
        char text[32];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, file_name);
        FILE *file = fopen(path, "re");
        if (file) {
            size_t bytes = fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
            lowest = bytes > 0 ? size_min(lowest, bytes) : lowest;
            fclose(file);
        }
        char *slash = strrchr(group, '/');
        if (!slash) {
            return lowest;
        }
        *slash = '\0';
    }
}

static size_t cgroup_limit(void) {
    static const char version_1[] = ":memory:";
    static const char version_2[] = "0::";
    size_t lowest = SIZE_MAX;
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups) {
        return lowest;
    }
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
        line[strcspn(line, "\n")] = '\0';
        char *controller = strstr(line, version_1);
        if (strncmp(line, version_2, strlen(version_2)) == 0) {
            char *group = line + strlen(version_2);
            lowest = size_min(lowest, hierarchy_limit("/sys/fs/cgroup", group, "memory.max"));
        } else if (controller) {
            char *group = controller + strlen(version_1);
            lowest = size_min(
                lowest, hierarchy_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
        }
    }
    fclose(groups);
    return lowest;
}

static size_t resource_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 ? (size_t)limit.rlim_cur : SIZE_MAX;
}

size_t system_default_heap_limit(void) {
    size_t physical = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    /* The small and the large objects each reserve addresses for a whole heap, or more. */
    size_t addresses = size_min(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
    return size_min(size_min(physical, cgroup_limit()) / 2, addresses / 6) / KIB * KIB;
}
