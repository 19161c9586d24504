#include "gc/store/choose.h"

#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <sys/stat.h>

/* Copies as much of the struct as its author knew of; later hooks stay NULL. */
static mdn_status adopt(heap *owner, const mdn_collector *collector, const char *origin) {
    if (collector->version != MDN_COLLECTOR_VERSION) {
        return error_set(&owner->first.error, MDN_ERROR_USAGE,
                         "%s was built for version %u of the collector interface, and this is "
                         "version %u; rebuild it against these headers",
                         origin, collector->version, MDN_COLLECTOR_VERSION);
    }
    mdn_collector *copy = &owner->collector;
    memcpy(copy, collector, size_min(collector->size, sizeof *copy));
    if (!copy->name || !copy->create || !copy->destroy || !copy->allocate || !copy->collect) {
        return error_set(&owner->first.error, MDN_ERROR_USAGE,
                         "%s is incomplete: it needs size, name, create, destroy, allocate and "
                         "collect",
                         origin);
    }
    return MDN_OK;
}

/* dlopen crashes on a library whose segments reach past the end of the file. */
static bool is_cut_short(FILE *file, size_t file_bytes) {
    ElfW(Ehdr) header;
    if (fread(&header, sizeof header, 1, file) != 1 ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_phentsize != sizeof(ElfW(Phdr)) ||
        fseek(file, (long)header.e_phoff, SEEK_SET) != 0) {
        return false;
    }
    for (size_t index = 0; index < header.e_phnum; index++) {
        ElfW(Phdr) segment;
        if (fread(&segment, sizeof segment, 1, file) != 1 ||
            segment.p_offset + segment.p_filesz > file_bytes) {
            return true;
        }
    }
    return false;
}

/* Why the file cannot be a library, or NULL. */
static const char *fault_in_file(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return strerror(errno);
    }
    if (!S_ISREG(status.st_mode)) {
        return "it is not a file";
    }
    FILE *file = fopen(path, "re");
    if (!file) {
        return strerror(errno);
    }
    bool cut_short = is_cut_short(file, (size_t)status.st_size);
    fclose(file);
    return cut_short ? "the file is cut short" : NULL;
}

/* A host that dlopened this library privately has not shown the mdn_gc_ functions to plug-ins. */
static void export_own_symbols(void) {
    Dl_info library;
    if (dladdr((void *)mdn_gc_commit, &library)) {
        void *handle = dlopen(library.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
        if (handle) {
            dlclose(handle);
        }
    }
}

static mdn_status load_plugin(heap *owner, const char *name) {
    /* Without a slash, dlopen would search the library path instead of the working directory. */
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s%s", strchr(name, '/') ? "" : "./", name);
    const char *fault = fault_in_file(path);
    if (fault) {
        return error_set(&owner->first.error, MDN_ERROR_USAGE, "cannot load the collector %s: %s",
                         name, fault);
    }
    export_own_symbols();
    owner->plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!owner->plugin) {
        return error_set(&owner->first.error, MDN_ERROR_USAGE,
                         "%s is not a collector plug-in that can be loaded: %s", name, dlerror());
    }
    const mdn_collector *collector = dlsym(owner->plugin, "mdn_plugin");
    if (!collector) {
        return error_set(&owner->first.error, MDN_ERROR_USAGE,
                         "%s is not a collector plug-in: it does not define mdn_plugin", name);
    }
    return adopt(owner, collector, name);
}

static bool names_a_file(const char *name) {
    const char *extension = strrchr(name, '.');
    return strchr(name, '/') || (extension && strcmp(extension, ".so") == 0);
}

/* The built-in collectors that have all of `traits`, each followed by a comma. */
static void list_collectors(char *text, size_t capacity, uint64_t traits) {
    text[0] = '\0';
    for (size_t index = 0; mdn_collector_at(index); index++) {
        if ((mdn_collector_at(index)->traits & traits) == traits) {
            size_t used = strlen(text);
            snprintf(text + used, capacity - used, "%s, ", mdn_collector_at(index)->name);
        }
    }
}

static mdn_status find_collector(heap *owner) {
    const char *name = owner->options.collector;
    if (owner->options.custom) {
        return adopt(owner, owner->options.custom, "the custom collector");
    }
    if (name && names_a_file(name)) {
        return load_plugin(owner, name);
    }
    for (size_t index = 0; mdn_collector_at(index); index++) {
        const mdn_collector *collector = mdn_collector_at(index);
        if (!name || strcmp(name, collector->name) == 0) {
            return adopt(owner, collector, collector->name);
        }
    }
    char choices[256];
    list_collectors(choices, sizeof choices, 0);
    return error_set(&owner->first.error, MDN_ERROR_USAGE,
                     "unknown collector '%.100s'; the choices are %sor the path of a plug-in", name,
                     choices);
}

mdn_status choose_collector(heap *owner) {
    mdn_status status = find_collector(owner);
    if (status != MDN_OK || !owner->options.conservative ||
        (heap_has(owner, MDN_TRAIT_CONSERVATIVE) && owner->collector.find)) {
        return status;
    }
    char choices[256];
    list_collectors(choices, sizeof choices, MDN_TRAIT_CONSERVATIVE);
    return error_set(&owner->first.error, MDN_ERROR_USAGE,
                     "%s does not support conservative roots; the choices are %sor a plug-in that "
                     "does",
                     owner->collector.name, choices);
}

const mdn_collector *mdn_store_collector(const mdn_store *store) {
    return &heap_of(store)->collector;
}
