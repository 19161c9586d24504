/* The formats are those of cgroups(7), proc_pid_mountinfo(5) and the kernel's cgroup-v2.rst. */
#include "gc/store/cgroup.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

/* Where one controller keeps the process. */
typedef struct group {
    const char *controller;
    bool is_version_2;
    char name[PATH_MAX];   /* within its hierarchy */
    char folder[PATH_MAX]; /* in the file system */
    size_t mount_length;   /* of the part of `folder` that is the mount point */
} group;

static int open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    bool fits = snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path;
    return fits ? open(path, O_RDONLY | O_CLOEXEC) : -1;
}

/* Shows each line to `is_last`, which may cut it up, and returns whether that ended the reading. */
static bool read_lines(const char *top, const char *name, group *place,
                       bool (*is_last)(const char *top, char *line, group *place)) {
    int descriptor = open_in(top, name);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!file) {
        if (descriptor >= 0) {
            close(descriptor);
        }
        return false;
    }
    char *line = NULL;
    size_t capacity = 0;
    bool ended = false;
    while (!ended && getline(&line, &capacity, file) > 0) {
        line[strcspn(line, "\n")] = '\0';
        ended = is_last(top, line, place);
    }
    free(line);
    fclose(file);
    return ended;
}

/* Controllers that are mounted together share a list, such as "cpu,cpuacct". */
static bool is_listed(const char *controller, char *list) {
    while (list) {
        if (strcmp(strsep(&list, ","), controller) == 0) {
            return true;
        }
    }
    return false;
}

/* "ID:CONTROLLERS:GROUP". A controller belongs to version 2 only if no other line lists it. */
static bool take_membership(const char *top, char *line, group *place) {
    (void)top;
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    if (!line || strlen(line) >= sizeof place->name) {
        return false;
    }
    bool is_version_2 = !*controllers;
    if (!is_version_2 && !is_listed(place->controller, controllers)) {
        return false;
    }
    place->is_version_2 = is_version_2;
    memcpy(place->name, line, strlen(line) + 1);
    return !is_version_2;
}

/* The kernel writes blanks and backslashes in paths as \040 and the like. */
static char *unescape(char *path) {
    char *to = path;
    for (const char *from = path; *from; from++) {
        if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
            *to++ = (char)((from[1] - '0') * 64 + (from[2] - '0') * 8 + (from[3] - '0'));
            from += 3;
        } else {
            *to++ = *from;
        }
    }
    *to = '\0';
    return path;
}

/* The part of `name` below `root`, or NULL. A group outside the namespace starts with "/..". */
static const char *below(const char *root, const char *name) {
    size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(name, root, length) != 0 || (name[length] && name[length] != '/')) {
        return NULL;
    }
    const char *rest = name + length;
    bool is_outside = strncmp(rest, "/..", 3) == 0 && (!rest[3] || rest[3] == '/');
    return is_outside ? NULL : strcmp(rest, "/") == 0 ? "" : rest;
}

/* "ID PARENT DEVICE ROOT MOUNT-POINT OPTIONS... - TYPE SOURCE CONTROLLERS". A container often has
 * only its own group mounted, which ROOT then names. */
static bool take_mount(const char *top, char *line, group *place) {
    enum { ROOT = 3, MOUNT_POINT, FIELDS };
    char *fields[FIELDS];
    for (size_t index = 0; index < FIELDS; index++) {
        fields[index] = strsep(&line, " ");
    }
    const char *type = place->is_version_2 ? " - cgroup2 " : " - cgroup ";
    if (!line || !strstr(line, type) ||
        (!place->is_version_2 && !is_listed(place->controller, strrchr(line, ' ') + 1))) {
        return false;
    }
    const char *rest = below(unescape(fields[ROOT]), place->name);
    const char *mount_point = unescape(fields[MOUNT_POINT]);
    place->mount_length = strlen(top) + strlen(mount_point);
    return rest && snprintf(place->folder, sizeof place->folder, "%s%s%s", top, mount_point, rest) <
                       (int)sizeof place->folder;
}

/* The first or second number in a file; SIZE_MAX for "max", for -1 and if there is none. */
static size_t number_in(const group *place, const char *name, bool second) {
    char text[64] = "";
    int descriptor = open_in(place->folder, name);
    if (descriptor >= 0) {
        ssize_t length = read(descriptor, text, sizeof text - 1);
        text[MAX(length, 0)] = '\0';
        close(descriptor);
    }
    const char *start = second ? text + strcspn(text, " ") : text;
    char *end;
    long long number = strtoll(start, &end, 10);
    return end == start || number <= 0 ? SIZE_MAX : (size_t)number;
}

static size_t lowest_limit(const char *top, const char *controller,
                           size_t (*limit_of)(const group *place)) {
    group place = {.controller = controller};
    read_lines(top, "proc/self/cgroup", &place, take_membership);
    if (!*place.name || !read_lines(top, "proc/self/mountinfo", &place, take_mount)) {
        return SIZE_MAX;
    }
    size_t lowest = limit_of(&place);
    for (char *slash; (slash = strrchr(place.folder + place.mount_length, '/'));) {
        *slash = '\0';
        size_t limit = limit_of(&place);
        lowest = MIN(lowest, limit);
    }
    return lowest;
}

/* Past memory.high nothing is killed, but the process is throttled until it gives memory back. */
static size_t memory_of(const group *place) {
    if (!place->is_version_2) {
        return number_in(place, "memory.limit_in_bytes", false);
    }
    size_t hard = number_in(place, "memory.max", false);
    size_t throttled = number_in(place, "memory.high", false);
    return MIN(hard, throttled);
}

static size_t processors_of(const group *place) {
    bool is_version_2 = place->is_version_2;
    size_t quota = number_in(place, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us", false);
    if (quota == SIZE_MAX) {
        return SIZE_MAX;
    }
    size_t period = number_in(place, is_version_2 ? "cpu.max" : "cpu.cfs_period_us", is_version_2);
    return period == SIZE_MAX ? SIZE_MAX : (quota - 1) / period + 1;
}

size_t cgroup_memory_limit(const char *top) {
    return lowest_limit(top, "memory", memory_of);
}

size_t cgroup_processor_limit(const char *top) {
    return lowest_limit(top, "cpu", processors_of);
}
