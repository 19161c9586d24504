/* The system's limits, read from mock trees of /proc and /sys. */
#include "gc/store/cgroup.h"
#include "gc/store/system_memory.h"
#include "tests/support/unit.h"

#include <ftw.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define NONE SIZE_MAX
#define OTHER_MOUNT "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/cgroup rw,memory,cpu\n"
#define VERSION_2(root, point) "30 22 0:26 " root " " point " rw shared:4 - cgroup2 cgroup2 rw\n"
#define VERSION_1(root, point, controllers)                                                        \
    "31 22 0:27 " root " " point " rw - cgroup cgroup rw," controllers "\n"

typedef struct mock_system {
    const char *name;
    const char *groups;
    const char *mounts;
    const char *files[6][2];
    size_t memory;
    size_t processors;
} mock_system;

static const mock_system systems[] = {
    {"no groups", "", OTHER_MOUNT, {{0}}, NONE, NONE},
    {"no limits",
     "0::/a\n",
     VERSION_2("/", "/c"),
     {{"c/a/memory.max", "max\n"}, {"c/a/memory.high", "max\n"}, {"c/a/cpu.max", "max 100000\n"}},
     NONE,
     NONE},
    {"memory.high below memory.max",
     "0::/a\n",
     OTHER_MOUNT VERSION_2("/", "/c"),
     {{"c/a/memory.max", "8192\n"},
      {"c/a/memory.high", "4096\n"},
      {"c/a/cpu.max", "150000 100000\n"}},
     4096,
     2},
    {"an ancestor's limit, but none from above the mount point",
     "0::/a/b:c\n",
     VERSION_2("/", "/s/c"),
     {{"s/c/a/b:c/memory.max", "8192\n"},
      {"s/c/a/memory.max", "4096\n"},
      {"s/memory.max", "1\n"},
      {"s/c/a/b:c/cpu.max", "3000 1000\n"},
      {"s/c/a/cpu.max", "400000 100000\n"}},
     4096,
     3},
    {"a namespace",
     "0::/\n",
     VERSION_2("/", "/c"),
     {{"c/memory.max", "4096\n"}, {"c/cpu.max", "1000 100000\n"}},
     4096,
     1},
    {"a group outside the namespace",
     "0::/../a\n",
     VERSION_2("/", "/c"),
     {{"c/memory.max", "4096\n"}, {"a/memory.max", "4096\n"}},
     NONE,
     NONE},
    {"a blank in the mount point",
     "0::/a b\n",
     VERSION_2("/", "/my\\040groups"),
     {{"my groups/a b/memory.max", "4096\n"}},
     4096,
     NONE},
    {"controllers mounted together",
     "3:cpuset:/x\n2:cpuacct,memory,cpu:/a\n1:name=memory:/x\n",
     VERSION_1("/", "/set", "cpuset") VERSION_1("/", "/all", "cpuacct,memory,cpu"),
     {{"all/a/memory.limit_in_bytes", "4096\n"},
      {"all/memory.limit_in_bytes", "9223372036854771712\n"},
      {"all/a/cpu.cfs_quota_us", "200000\n"},
      {"all/a/cpu.cfs_period_us", "50000\n"},
      {"all/cpu.cfs_quota_us", "-1\n"},
      {"all/cpu.cfs_period_us", "100000\n"}},
     4096,
     4},
    {"a container that sees only its own group",
     "4:memory:/box/12/job\n",
     VERSION_1("/box/1", "/other", "memory") VERSION_1("/box/12", "/m", "memory"),
     {{"m/job/memory.limit_in_bytes", "4096\n"},
      {"m/memory.limit_in_bytes", "8192\n"},
      {"other/memory.limit_in_bytes", "1\n"}},
     4096,
     NONE},
    {"both versions",
     "0::/a\n4:memory:/b\n",
     VERSION_2("/", "/c") VERSION_1("/", "/m", "memory"),
     {{"m/b/memory.limit_in_bytes", "8192\n"}, {"c/a/memory.max", "1\n"}, {"c/a/cpu.max", "5 1\n"}},
     8192,
     5},
    {"lines cut short",
     "0\n1:memory\n0::/a",
     "1 2 3\n\n" VERSION_2("/", "/c"),
     {{"c/a/memory.max", ""}, {"c/a/cpu.max", "5000"}},
     NONE,
     NONE},
};

static void put(const char *top, const char *name, const char *text) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", top, name);
    for (char *slash = path + strlen(top); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    REQUIRE(file);
    fputs(text, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

TEST(limits_come_from_the_groups_that_hold_the_process) {
    for (const mock_system *mock = systems; mock < systems + sizeof systems / sizeof *systems;
         mock++) {
        char top[] = "/tmp/midden-XXXXXX";
        REQUIRE(mkdtemp(top));
        CU_ASSERT_EQUAL(cgroup_memory_limit(top), NONE);
        put(top, "proc/self/cgroup", mock->groups);
        put(top, "proc/self/mountinfo", mock->mounts);
        for (size_t index = 0; index < 6 && mock->files[index][0]; index++) {
            put(top, mock->files[index][0], mock->files[index][1]);
        }
        bool is_right = cgroup_memory_limit(top) == mock->memory &&
                        cgroup_processor_limit(top) == mock->processors;
        CU_assertImplementation(is_right, __LINE__, mock->name, __FILE__, "", CU_FALSE);
        nftw(top, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    }
}

TEST(usable_processors_follow_the_affinity) {
    cpu_set_t all;
    cpu_set_t one;
    REQUIRE(sched_getaffinity(0, sizeof all, &all) == 0);
    size_t allowed = (size_t)CPU_COUNT(&all);
    size_t quota = cgroup_processor_limit("");
    CU_ASSERT_EQUAL(system_usable_processors(), quota < allowed ? quota : allowed);
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
    CU_ASSERT_EQUAL(system_usable_processors(), 1);
    sched_setaffinity(0, sizeof all, &all);
}
