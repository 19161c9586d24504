#include "gc/store/tables/statics.h"

#include "base/units.h"
#include "gc/spaces/small_object.h"
#include "gc/store/tables/visit.h"

/* A count too large for the header stands in the words before it. */
enum { COUNT_PREFIX_WORDS = 3 };

struct static_chunk {
    static_chunk *next;
    size_t bytes;
    uint64_t words[];
};

static uint64_t *take_words(static_space *space, size_t bytes) {
    if ((uintptr_t)space->buffer.limit - (uintptr_t)space->buffer.cursor < bytes) {
        size_t chunk_bytes = round_up(bytes + size_max(16 * KIB, space->total_bytes / 2), KIB);
        static_chunk *chunk = malloc(sizeof *chunk + chunk_bytes);
        if (!chunk) {
            return NULL;
        }
        *chunk = (static_chunk){space->chunks, chunk_bytes};
        space->chunks = chunk;
        space->total_bytes += chunk_bytes;
        space->buffer = (mdn_buffer){(char *)chunk->words, (char *)chunk->words + chunk_bytes};
    }
    space->buffer.cursor += bytes;
    return (uint64_t *)(space->buffer.cursor - bytes);
}

static uint64_t *take_object(static_space *space, mdn_shape shape) {
    size_t scannable = space->objects_with_slots + (shape.slots > 0);
    if (!ARRAY_RESERVE(space->holders, scannable) || !ARRAY_RESERVE(space->dirty, scannable)) {
        return NULL;
    }
    size_t prefix =
        size_max(shape.slots, shape.bytes) < MDN_HEADER_COUNT_MAX ? 0 : COUNT_PREFIX_WORDS;
    uint64_t *words = take_words(space, prefix * WORD_BYTES + mdn_shape_size(shape));
    if (!words) {
        return NULL;
    }
    if (prefix > 0) {
        words[0] = shape.slots;
        words[1] = shape.bytes;
    }
    space->objects_with_slots = scannable;
    return words + prefix;
}

mdn_value statics_make(static_space *space, mdn_shape shape, const mdn_value *fields) {
    uint64_t *header = take_object(space, shape);
    if (!header) {
        return MDN_NONE;
    }
    *header = mdn_shape_header(shape) | MDN_HEADER_STATIC | STATIC_CLEAN;
    mdn_value object = mdn_object_at(header);
    for (size_t slot = 0; slot < shape.slots; slot++) {
        mdn_gc_slots(object)[slot] = fields ? fields[slot] : MDN_NONE;
        statics_note_write(space, object, mdn_gc_slots(object)[slot]);
    }
    return object;
}

void statics_note_write(static_space *space, mdn_value object, mdn_value value) {
    uint64_t *header = mdn_header(object);
    if (!(*header & STATIC_CLEAN) || !mdn_is_ref(value) || mdn_is_static(value)) {
        return;
    }
    if (!(*header & STATIC_HOLDER)) {
        space->holders.items[space->holders.count++] = object;
    }
    space->dirty.items[space->dirty.count++] = object;
    header_set_flags(header, (uint8_t)((*header | STATIC_HOLDER) & ~(uint64_t)STATIC_CLEAN));
}

size_t statics_visit(const static_space *space, mdn_scope scope, mdn_slot_visitor *visit,
                     void *context) {
    const mdn_value *objects = scope == MDN_SCOPE_ALL ? space->holders.items : space->dirty.items;
    size_t count = scope == MDN_SCOPE_ALL ? space->holders.count : space->dirty.count;
    size_t slots = 0;
    for (size_t index = 0; index < count; index++) {
        mdn_gc_visit_slots(objects[index], visit, context);
        slots += mdn_slot_count(objects[index]);
    }
    return slots;
}

size_t statics_count_recent(const static_space *space) {
    size_t slots = 0;
    for (size_t index = 0; index < space->dirty.count; index++) {
        slots += mdn_slot_count(space->dirty.items[index]);
    }
    return slots;
}

size_t statics_visit_some(static_space *space, size_t most, mdn_slot_visitor *visit,
                          void *context) {
    if (space->unscanned == 0) {
        return 0;
    }
    mdn_value holder = space->holders.items[space->unscanned - 1];
    size_t left = mdn_slot_count(holder) - space->slots_scanned;
    size_t count = visit_values(mdn_gc_slots(holder) + space->slots_scanned, size_min(left, most),
                                visit, context);
    space->slots_scanned = count == left ? 0 : space->slots_scanned + count;
    space->unscanned -= count == left;
    return count;
}

void statics_settle(static_space *space) {
    while (space->dirty.count > 0) {
        uint64_t *header = mdn_header(space->dirty.items[--space->dirty.count]);
        header_set_flags(header, (uint8_t)(*header | STATIC_CLEAN));
    }
}

bool statics_own(const static_space *space, const void *address) {
    for (const static_chunk *chunk = space->chunks; chunk; chunk = chunk->next) {
        if ((uintptr_t)address - (uintptr_t)chunk->words < chunk->bytes) {
            return true;
        }
    }
    return false;
}

void statics_destroy(static_space *space) {
    while (space->chunks) {
        static_chunk *chunk = space->chunks;
        space->chunks = chunk->next;
        free(chunk);
    }
    free(space->holders.items);
    free(space->dirty.items);
}
