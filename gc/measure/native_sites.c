#include "gc/measure/native_sites.h"

#include "base/array.h"
#include "base/backtrace.h"
#include "base/word_map.h"

enum { NAME_BYTES = 128 };

typedef struct function_name {
    char text[NAME_BYTES];
} function_name;

/* Naming an address reads a symbol table, so each is named once. */
typedef struct name_cache {
    word_map positions; /* from 1 */
    ARRAY_OF(function_name) names;
    module_image latest;
} name_cache;

static const char *name_of(name_cache *cache, const void *address) {
    size_t *position = word_map_number(&cache->positions, (uintptr_t)address);
    if (position && *position == 0) {
        function_name name;
        backtrace_name(&cache->latest, address, name.text, sizeof name.text);
        *position = ARRAY_PUSH(cache->names, name) ? cache->names.count : 0;
    }
    return position && *position ? cache->names.items[*position - 1].text : NULL;
}

/* A tail call can hide the public function, but not the one that hands out the sample. */
static bool enters_store(const char *name, const char *callee) {
    static const char entry[] = "mdn_store_malloc";
    return strncmp(name, entry, sizeof entry - 1) == 0 ||
           (callee && strcmp(callee, "events_sample") == 0);
}

/* Outermost first. Recursion is shown once, and the site ends where it enters the Store. */
static bool spell(name_cache *cache, const site *entry, char *text) {
    size_t depth = entry->key_bytes / sizeof *entry->key;
    char *end = stpcpy(text, depth == 0 ? "?" : depth >= BACKTRACE_DEPTH_MAX - 1 ? "..." : "");
    const char *previous = text;
    /* Naming a new address may move the cached names, so all are named first. */
    for (size_t index = 0; index < depth; index++) {
        if (!name_of(cache, entry->key[index])) {
            return false;
        }
    }
    while (depth-- > 0) {
        const char *name = name_of(cache, entry->key[depth]);
        if (!name) {
            return false;
        }
        if (enters_store(name, depth > 0 ? name_of(cache, entry->key[depth - 1]) : NULL)) {
            break;
        }
        if (strcmp(name, previous) != 0) {
            previous = end = stpcpy(end, end == text ? "" : ";");
            end = stpcpy(end, name);
        }
    }
    return true;
}

bool native_sites_name(const site_table *native, site_table *named) {
    name_cache cache = {0};
    const site *entry = sites_next(native, NULL);
    for (; entry; entry = sites_next(native, entry)) {
        char text[(BACKTRACE_DEPTH_MAX + 1) * NAME_BYTES];
        site *same =
            spell(&cache, entry, text) ? sites_intern(named, text, strlen(text) + 1) : NULL;
        if (!same) {
            break;
        }
        same->allocated_bytes += entry->allocated_bytes;
        same->live_bytes += entry->live_bytes;
    }
    region_destroy(&cache.latest.file);
    word_map_destroy(&cache.positions);
    free(cache.names.items);
    return entry == NULL;
}
