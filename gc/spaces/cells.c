#include "gc/spaces/cells.h"

#include "base/units.h"

#include <stdio.h>
#include <stdlib.h>

/* Weak, because linking jemalloc into a library would replace its host's malloc. */
#define IF_PRESENT __attribute__((weak, visibility("default")))
IF_PRESENT void *mallocx(size_t bytes, int flags);
IF_PRESENT void sdallocx(void *cell, size_t bytes, int flags);
IF_PRESENT int mallctl(const char *name, void *result, size_t *result_bytes, void *argument,
                       size_t argument_bytes);
IF_PRESENT int malloc_trim(size_t kept_bytes);

/* Below this, a single slab for each size class would outweigh the objects; none is counted. */
#define SLABS_COUNT_FROM (2 * MIB)

/* MALLOCX_ARENA(arena) | MALLOCX_TCACHE_NONE; the waiting lists are the only cache. */
static int arena_flags(const cell_space *space) {
    return (int)((space->arena + 1) << 20 | 1U << 8);
}

static bool read_setting(const char *name, void *result, size_t bytes) {
    return mallctl(name, result, &bytes, NULL, 0) == 0;
}

static void command_arena(const cell_space *space, const char *command) {
    char name[64];
    snprintf(name, sizeof name, "arena.%u.%s", space->arena, command);
    mallctl(name, NULL, NULL, NULL, 0);
}

void cells_create(cell_space *space, mdn_store *store, size_t overhead) {
    *space = (cell_space){
        .store = store, .overhead = overhead, .poisons = mdn_gc_conditions(store)->poisons};
    for (size_t index = 0; index < CELL_CLASSES; index++) {
        space->classes[index].bytes =
            index < 8 ? 16 * (index + 1) : (5 + index % 4) << (index / 4 + 3);
    }
    space->has_arena = mallctl && mallocx && sdallocx &&
                       read_setting("arenas.create", &space->arena, sizeof space->arena);
}

void *cells_allocate_new(cell_space *space, cell_class *sized) {
    size_t cost = sized->spare > 0 ? 0 : sized->bytes + space->overhead;
    if (!mdn_gc_commit(space->store, cost)) {
        return NULL;
    }
    void *cell =
        space->has_arena ? mallocx(sized->bytes, arena_flags(space)) : malloc(sized->bytes);
    if (!cell) {
        mdn_gc_uncommit(space->store, cost);
        return NULL;
    }
    sized->spare -= sized->spare > 0;
    sized->held++;
    space->held++;
    return cell;
}

size_t cells_in_use(const cell_space *space) {
    size_t count = space->held;
    for (size_t index = 0; index < CELL_CLASSES; index++) {
        count -= space->classes[index].waiting_count;
    }
    return count;
}

size_t cells_waiting_bytes(const cell_space *space) {
    size_t bytes = 0;
    for (const cell_class *sized = space->classes; sized < space->classes + CELL_CLASSES; sized++) {
        bytes += sized->waiting_count * (sized->bytes + space->overhead);
    }
    return bytes;
}

static void return_waiting(cell_space *space, cell_class *sized, size_t count) {
    space->held -= count;
    sized->held -= count;
    sized->spare += count;
    space->untrimmed_bytes += count * sized->bytes;
    for (; count > 0; count--) {
        void *cell = cells_take_waiting(sized);
        if (space->poisons) {
            mdn_gc_unpoison(cell, sized->bytes);
        }
        if (space->has_arena) {
            sdallocx(cell, sized->bytes, arena_flags(space));
        } else {
            free(cell);
        }
    }
}

/* The unused places in the arena's slabs of one class, the slab being filled aside. */
static size_t unused_places(const cell_space *space, size_t index) {
    size_t bin = index + 1; /* bin 0 has cells of 8 bytes */
    char name[96];
    size_t bytes = 0;
    size_t slabs = 0;
    uint32_t places = 0;
    snprintf(name, sizeof name, "arenas.bin.%zu.size", bin);
    bool known = read_setting(name, &bytes, sizeof bytes) && bytes == space->classes[index].bytes;
    snprintf(name, sizeof name, "arenas.bin.%zu.nregs", bin);
    known = known && read_setting(name, &places, sizeof places);
    snprintf(name, sizeof name, "stats.arenas.%u.bins.%zu.curslabs", space->arena, bin);
    known = known && read_setting(name, &slabs, sizeof slabs);
    return known ? size_excess(slabs * places, space->classes[index].held + places) : 0;
}

/* glibc keeps small freed blocks until it is asked, and then walks all that it has. */
static void trim_if_worthwhile(cell_space *space) {
    size_t committed = mdn_gc_conditions(space->store)->committed;
    if (!space->has_arena && malloc_trim && space->untrimmed_bytes > 4 * MIB + committed / 4) {
        malloc_trim(0);
        space->untrimmed_bytes = 0;
    }
}

void cells_flush(cell_space *space, size_t most) {
    for (cell_class *sized = space->classes; sized < space->classes + CELL_CLASSES; sized++) {
        size_t count = size_min(sized->waiting_count, most);
        return_waiting(space, sized, count);
        most -= count;
    }
    bool measures =
        space->has_arena && mdn_gc_conditions(space->store)->committed >= SLABS_COUNT_FROM;
    if (measures) {
        uint64_t epoch = 1;
        command_arena(space, "purge");
        mallctl("epoch", NULL, NULL, &epoch, sizeof epoch);
    }
    for (size_t index = 0; index < CELL_CLASSES; index++) {
        cell_class *sized = &space->classes[index];
        size_t spare =
            measures && sized->spare > 0 ? size_min(unused_places(space, index), sized->spare) : 0;
        mdn_gc_uncommit(space->store, (sized->spare - spare) * (sized->bytes + space->overhead));
        sized->spare = spare;
    }
    trim_if_worthwhile(space);
}

void cells_survey(const cell_space *space, size_t object_bytes, span_sink sink) {
    size_t used_bytes = 0;
    size_t cells = 0;
    for (const cell_class *sized = space->classes; sized < space->classes + CELL_CLASSES; sized++) {
        size_t free_count = sized->waiting_count + sized->spare;
        if (free_count > 0) {
            sink.visit(sink.context, &(mdn_span){MDN_SPAN_FREE, NULL, sized->bytes, free_count});
        }
        used_bytes += (sized->held - sized->waiting_count) * sized->bytes;
        cells += sized->held + sized->spare;
    }
    span_report(sink, MDN_SPAN_OBJECTS, NULL, object_bytes);
    span_report(sink, MDN_SPAN_WASTE, NULL, used_bytes - object_bytes);
    span_report(sink, MDN_SPAN_METADATA, NULL, cells * space->overhead);
}

void cells_destroy(cell_space *space) {
    if (space->has_arena && !space->poisons) {
        command_arena(space, "destroy");
        return;
    }
    for (size_t index = 0; index < CELL_CLASSES; index++) {
        return_waiting(space, &space->classes[index], space->classes[index].waiting_count);
    }
    if (space->has_arena) {
        command_arena(space, "destroy");
    }
}
