#include "gc/store/tables/handles.h"

#include "base/region.h"
#include "base/units.h"
#include "gc/store/tables/visit.h"

#include <string.h>

#define CHUNK_BYTES (64 * KIB)

enum { HANDLES_PER_CHUNK = CHUNK_BYTES / (2 * sizeof(mdn_value)) - 8 };

typedef enum chunk_state { UNCOMPARED, UNCHANGED, CHANGED } chunk_state;

/* Aligned to its size. A free handle holds the address of the next, which is no reference. */
struct handle_chunk {
    region memory;
    handle_chunk *next;
    handle_chunk *next_roomy;
    mdn_value *free;
    size_t used; /* no handle from here on was ever taken */
    size_t taken;
    chunk_state state;
    bool unscanned;
    mdn_value values[HANDLES_PER_CHUNK];
    mdn_value copies[HANDLES_PER_CHUNK];
};

_Static_assert(sizeof(handle_chunk) <= CHUNK_BYTES, "a handle's address leads to its chunk");

mdn_handle *handles_take(handle_set *set) {
    if (!set->roomy) {
        region memory;
        if (!region_reserve(&memory, 2 * CHUNK_BYTES)) {
            return NULL;
        }
        set->roomy = (handle_chunk *)round_up((uintptr_t)memory.base, CHUNK_BYTES);
        set->roomy->memory = memory;
        set->roomy->next = set->chunks;
        set->chunks = set->roomy;
        set->bytes += CHUNK_BYTES;
    }
    handle_chunk *chunk = set->roomy;
    mdn_value *place = chunk->free ? chunk->free : &chunk->values[chunk->used++];
    chunk->free = (mdn_value *)place->bits;
    if (++chunk->taken == HANDLES_PER_CHUNK) {
        set->roomy = chunk->next_roomy;
    }
    return (mdn_handle *)place;
}

void handles_give_back(handle_set *set, mdn_handle *handle) {
    handle_chunk *chunk = (handle_chunk *)((uintptr_t)handle & -CHUNK_BYTES);
    handle->value.bits = (uintptr_t)chunk->free;
    chunk->free = &handle->value;
    if (chunk->taken-- == HANDLES_PER_CHUNK) {
        chunk->next_roomy = set->roomy;
        set->roomy = chunk;
    }
}

static bool has_changed(handle_chunk *chunk) {
    if (chunk->state == UNCOMPARED) {
        bool same = memcmp(chunk->values, chunk->copies, chunk->used * sizeof(mdn_value)) == 0;
        chunk->state = same ? UNCHANGED : CHANGED;
    }
    return chunk->state == CHANGED;
}

/* Visits one side of each pair that differs, and returns their number. */
static size_t visit_changes(handle_chunk *chunk, mdn_value *side, mdn_slot_visitor *visit,
                            void *context) {
    size_t changes = 0;
    for (size_t index = 0; index < chunk->used; index++) {
        if (!mdn_same(chunk->values[index], chunk->copies[index]) && mdn_is_ref(side[index])) {
            visit(context, &side[index]);
            changes++;
        }
    }
    return changes;
}

size_t handles_visit(handle_set *set, mdn_scope scope, mdn_slot_visitor *visit, void *context) {
    enum { COMPARISONS_PER_VISIT = 8 };
    size_t work = 0;
    for (handle_chunk *chunk = set->chunks; chunk; chunk = chunk->next) {
        if (scope == MDN_SCOPE_ALL) {
            chunk->state = CHANGED;
            work += visit_values(chunk->values, chunk->used, visit, context);
        } else {
            work += chunk->used / COMPARISONS_PER_VISIT;
            work += has_changed(chunk) ? visit_changes(chunk, chunk->values, visit, context) : 0;
        }
    }
    return work;
}

static void ignore(void *context, mdn_value *slot) {
    (void)context, (void)slot;
}

size_t handles_count_recent(handle_set *set) {
    size_t count = 0;
    for (handle_chunk *chunk = set->chunks; chunk; chunk = chunk->next) {
        count += has_changed(chunk) ? visit_changes(chunk, chunk->values, ignore, NULL) : 0;
    }
    return count;
}

void handles_settle(handle_set *set, mdn_slot_visitor *reveal, void *context) {
    for (handle_chunk *chunk = set->chunks; chunk; chunk = chunk->next) {
        if (has_changed(chunk)) {
            if (chunk->unscanned && set->unscanned) {
                visit_changes(chunk, chunk->copies, reveal, context);
            }
            memcpy(chunk->copies, chunk->values, chunk->used * sizeof(mdn_value));
        }
        chunk->state = UNCOMPARED;
    }
}

void handles_begin_snapshot(handle_set *set) {
    for (handle_chunk *chunk = set->chunks; chunk; chunk = chunk->next) {
        if (has_changed(chunk)) {
            memcpy(chunk->copies, chunk->values, chunk->used * sizeof(mdn_value));
        }
        chunk->state = UNCOMPARED;
        chunk->unscanned = true;
    }
    set->unscanned = set->chunks;
}

size_t handles_visit_some(handle_set *set, mdn_slot_visitor *visit, void *context) {
    handle_chunk *chunk = set->unscanned;
    if (!chunk) {
        return 0;
    }
    set->unscanned = chunk->next;
    chunk->unscanned = false;
    return 1 + visit_values(chunk->copies, chunk->used, visit, context);
}

static void free_chunk(handle_set *set, handle_chunk **link) {
    region memory = (*link)->memory;
    *link = (*link)->next;
    region_destroy(&memory);
    set->bytes -= CHUNK_BYTES;
}

bool handles_trim(handle_set *set, size_t most_bytes) {
    size_t goal = size_excess(set->bytes, size_max(most_bytes, CHUNK_BYTES));
    bool all = true;
    set->roomy = NULL;
    for (handle_chunk **link = &set->chunks, *chunk; (chunk = *link);) {
        bool spare = chunk->taken == 0 && set->bytes > CHUNK_BYTES;
        if (spare && set->bytes > goal) {
            free_chunk(set, link);
            continue;
        }
        all &= !spare;
        if (chunk->taken < HANDLES_PER_CHUNK) {
            chunk->next_roomy = set->roomy;
            set->roomy = chunk;
        }
        link = &chunk->next;
    }
    return all;
}

void handles_destroy(handle_set *set) {
    while (set->chunks) {
        free_chunk(set, &set->chunks);
    }
    *set = (handle_set){0};
}
