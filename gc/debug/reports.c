/* Backtraces, stored once each, and the reports that show them. */
#include "gc/debug/checker.h"

#include "base/word_map.h"

#include <stdarg.h>

enum { REPORT_BYTES = 32768 };

static checked_site capture(checker *self) {
    const void *caller = checked_current(self)->caller;
    void *addresses[BACKTRACE_DEPTH_MAX];
    size_t count = backtrace_capture(&self->unwinder, addresses, BACKTRACE_DEPTH_MAX);
    size_t first = 0;
    while (first < count && addresses[first] != caller) {
        first++;
    }
    checked_site site = {0};
    for (first = first < count ? first : 0; first < count && site.depth < CHECKED_SITE_DEPTH;) {
        site.addresses[site.depth++] = addresses[first++];
    }
    return site;
}

static uint32_t *probe(const checker *self, const checked_site *site) {
    size_t step = 0;
    for (size_t level = 0; level < site->depth; level++) {
        step = word_hash(step + (uintptr_t)site->addresses[level]) >> 32;
    }
    for (;; step++) {
        uint32_t *entry = &self->site_index[step & (self->site_index_capacity - 1)];
        if (*entry == 0 || memcmp(&self->sites.items[*entry - 1], site, sizeof *site) == 0) {
            return entry;
        }
    }
}

uint32_t checked_capture_site(checker *self) {
    if (self->sites.count >= self->site_index_capacity / 2) {
        free(self->site_index);
        self->site_index_capacity = self->site_index_capacity ? 2 * self->site_index_capacity : 64;
        self->site_index = calloc(self->site_index_capacity, sizeof *self->site_index);
        checked_require_memory(self, self->site_index != NULL);
        for (uint32_t position = 0; position < self->sites.count; position++) {
            *probe(self, &self->sites.items[position]) = position + 1;
        }
    }
    checked_site site = capture(self);
    uint32_t *entry = probe(self, &site);
    if (*entry == 0) {
        checked_require_memory(self, ARRAY_PUSH(self->sites, site));
        *entry = (uint32_t)self->sites.count;
    }
    return *entry - 1;
}

/* The handler may leave by longjmp, past the ends of the blocks that hold the lock. */
static void lock_abandon(heap *owner) {
    heap_lock(heap_store(owner));
    *(heap_is_shared(owner) ? &owner->world.depth : &owner->world.sole_depth) = 1;
    heap_unlock(owner);
}

_Noreturn static void deliver(const checker *self, const char *report) {
    lock_abandon(heap_of(self->store));
    self->report(report);
    __builtin_trap(); /* the handler must not return: no result would be safe to use */
}

_Noreturn void checked_report_no_memory(const checker *self) {
    deliver(self, "midden: checked mode has run out of memory for its records\n");
}

static FILE *begin(const checker *self, char text[REPORT_BYTES]) {
    text[REPORT_BYTES - 1] = '\0';
    FILE *out = fmemopen(text, REPORT_BYTES - 1, "w");
    checked_require_memory(self, out != NULL);
    return out;
}

static void print_site(FILE *out, const char *title, const checked_site *site) {
    fprintf(out, "%s:\n", title);
    backtrace_print(out, site->addresses, site->depth);
}

_Noreturn static void finish(checker *self, FILE *out, const char *text, const char *title) {
    checked_site here = capture(self);
    print_site(out, title, &here);
    fclose(out);
    deliver(self, text);
}

static void print_object(FILE *out, const checked_record *record) {
    fprintf(out, "an object of type %u with %zu slot%s and %zu raw byte%s", record->shape.type,
            record->shape.slots, record->shape.slots == 1 ? "" : "s", record->shape.bytes,
            record->shape.bytes == 1 ? "" : "s");
}

static uint32_t collection_that_ended(const checked_record *record, uint32_t generation) {
    const checked_run *run = &record->history.items[record->history.count - 1];
    while (run->generation > generation) {
        run--;
    }
    return run->collection + (generation - run->generation);
}

_Noreturn void checked_report_stale(checker *self, mdn_value reference) {
    const checked_record *record = checked_record_of(reference);
    uint32_t generation = (uint32_t)(reference.bits >> CHECKED_GENERATION_SHIFT);
    if (generation < record->birth_generation || generation >= record->generation) {
        checked_report_misuse(self, "a stale reference to an object that was freed too long ago "
                                    "for its backtraces to be kept");
    }
    if (record->is_tombstone) {
        checked_report_destroyed(self, "a value that was read from a destroyed handle",
                                 record->birth_site);
    }
    bool freed = !mdn_is_ref(record->reference) && generation + 1 == record->generation;
    uint32_t ending = self->collection_sites.items[collection_that_ended(record, generation)];
    char text[REPORT_BYTES];
    FILE *out = begin(self, text);
    fputs("midden: a stale reference to ", out);
    print_object(out, record);
    fprintf(out, ", which was %s\n", freed ? "freed" : "moved");
    print_site(out, "allocated at", &self->sites.items[record->birth_site]);
    print_site(out, freed ? "freed during" : "moved during", &self->sites.items[ending]);
    finish(self, out, text, "used at");
}

_Noreturn void checked_report_bypass(const checked_record *record, size_t slot) {
    checker *self = record->owner;
    char text[REPORT_BYTES];
    FILE *out = begin(self, text);
    fprintf(out, "midden: a write bypassed mdn_store_update: slot %zu of ", slot);
    print_object(out, record);
    fprintf(out, ", at %p\n", (void *)mdn_header(record->object));
    print_site(out, "allocated at", &self->sites.items[record->birth_site]);
    finish(self, out, text, "noticed at");
}

_Noreturn void checked_report_destroyed(checker *self, const char *fault, uint32_t site) {
    char text[REPORT_BYTES];
    FILE *out = begin(self, text);
    fprintf(out, "midden: %s: %s\n", checked_current(self)->function, fault);
    print_site(out, "given up at", &self->sites.items[site]);
    finish(self, out, text, "noticed at");
}

_Noreturn void checked_report_misuse(checker *self, const char *format, ...) {
    char text[REPORT_BYTES];
    FILE *out = begin(self, text);
    fprintf(out, "midden: %s: ", checked_current(self)->function);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(out, format, arguments);
    va_end(arguments);
    fputc('\n', out);
    finish(self, out, text, "used at");
}
