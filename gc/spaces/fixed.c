#include "gc/spaces/fixed.h"

#include <string.h>

_Static_assert(offsetof(fixed_prefix, slots) == sizeof(fixed_prefix) - 3 * WORD_BYTES,
               "mdn_slot_count reads the third word before the header");

static mdn_value object_of(const fixed_prefix *prefix) {
    return mdn_object_at(prefix + 1);
}

static mdn_shape shape_of(const fixed_prefix *prefix) {
    return mdn_shape_of(0, prefix->slots, prefix->bytes);
}

static void link_into(fixed_prefix **list, fixed_prefix *prefix) {
    prefix->next = *list;
    prefix->link = list;
    if (*list) {
        (*list)->link = &prefix->next;
    }
    *list = prefix;
}

static void unlink_from_list(fixed_prefix *prefix) {
    *prefix->link = prefix->next;
    if (prefix->next) {
        prefix->next->link = prefix->link;
    }
}

static size_t padding_for(fixed_request request) {
    size_t offset = sizeof(fixed_prefix) + (1 + request.shape.slots) * WORD_BYTES;
    return request.alignment > 0 ? -offset % request.alignment : 0;
}

static size_t cell_bytes(size_t padding, mdn_shape shape, size_t trailer_bytes) {
    return round_up(padding + sizeof(fixed_prefix) + mdn_shape_size(shape) + trailer_bytes,
                    PAGE_GRANULE_BYTES);
}

static size_t padding_of(const fixed_prefix *prefix) {
    return (uintptr_t)prefix % PAGE_GRANULE_BYTES;
}

static size_t cell_bytes_of(const fixed_prefix *prefix) {
    return cell_bytes(padding_of(prefix), shape_of(prefix), prefix->trailer_words * WORD_BYTES);
}

size_t fixed_cell_bytes(fixed_request request) {
    return cell_bytes(padding_for(request), request.shape, request.trailer_bytes);
}

void *fixed_allocate(fixed_space *space, fixed_request request) {
    size_t trailer_words = divide_up(request.trailer_bytes, WORD_BYTES);
    char *cell = request.trailer_bytes / WORD_BYTES < UINT32_MAX
                     ? pages_allocate(&space->pages, fixed_cell_bytes(request))
                     : NULL;
    if (!cell) {
        return NULL;
    }
    *(size_t *)cell = padding_for(request) + 1;
    fixed_prefix *prefix = (fixed_prefix *)(cell + padding_for(request));
    *prefix = (fixed_prefix){.trailer_words = (uint32_t)trailer_words,
                             .slots = request.shape.slots,
                             .bytes = request.shape.bytes};
    link_into(&space->objects, prefix);
    space->object_bytes += mdn_shape_size(request.shape);
    space->object_count++;
    char *header = (char *)(prefix + 1);
    memset(header + mdn_shape_size(request.shape), 0, trailer_words * WORD_BYTES);
    return header;
}

void fixed_free(fixed_space *space, mdn_value object) {
    fixed_prefix *prefix = fixed_prefix_of(object);
    unlink_from_list(prefix);
    space->object_bytes -= mdn_shape_size(shape_of(prefix));
    space->object_count--;
    pages_free(&space->pages, (char *)prefix - padding_of(prefix), cell_bytes_of(prefix));
}

mdn_value fixed_find(const fixed_space *space, const void *address) {
    const char *cell = pages_find(&space->pages, address);
    if (!cell) {
        return MDN_NONE;
    }
    size_t first_word = *(const size_t *)cell;
    const fixed_prefix *prefix = (const void *)(cell + (first_word % 2 ? first_word - 1 : 0));
    bool covers = (uintptr_t)address - (uintptr_t)(prefix + 1) < mdn_shape_size(shape_of(prefix));
    return covers ? object_of(prefix) : MDN_NONE;
}

bool fixed_mark(fixed_space *space, mdn_value object) {
    fixed_prefix *prefix = fixed_prefix_of(object);
    if (__atomic_load_n(&prefix->marked, __ATOMIC_RELAXED) ||
        __atomic_exchange_n(&prefix->marked, true, __ATOMIC_RELAXED)) {
        return false;
    }
    __atomic_fetch_add(&space->marked_bytes, mdn_shape_size(shape_of(prefix)), __ATOMIC_RELAXED);
    __atomic_fetch_add(&space->marked_count, 1, __ATOMIC_RELAXED);
    return true;
}

void fixed_unmark_all(fixed_space *space) {
    for (fixed_prefix *prefix = space->objects; prefix; prefix = prefix->next) {
        prefix->marked = false;
    }
    space->queue = NULL;
    space->marked_bytes = space->marked_count = 0;
}

void fixed_enqueue(fixed_space *space, mdn_value object) {
    fixed_prefix_of(object)->next_queued = space->queue;
    space->queue = fixed_prefix_of(object);
}

mdn_value fixed_dequeue(fixed_space *space) {
    fixed_prefix *prefix = space->queue;
    if (!prefix) {
        return MDN_NONE;
    }
    space->queue = prefix->next_queued;
    return object_of(prefix);
}

void fixed_begin_sweep(fixed_space *space) {
    space->dead_bytes = space->object_bytes - space->marked_bytes;
    space->dead_count = space->object_count - space->marked_count;
    space->marked_bytes = space->marked_count = 0;
    space->unswept = space->objects;
    space->objects = NULL;
    if (space->unswept) {
        space->unswept->link = &space->unswept;
    }
}

bool fixed_sweep(fixed_space *space, size_t count) {
    for (; space->unswept && count > 0; count--) {
        fixed_prefix *prefix = space->unswept;
        if (prefix->marked) {
            prefix->marked = false;
            unlink_from_list(prefix);
            link_into(&space->objects, prefix);
        } else {
            space->dead_bytes -= mdn_shape_size(shape_of(prefix));
            space->dead_count--;
            fixed_free(space, object_of(prefix));
        }
    }
    return !space->unswept;
}

void fixed_visit_slots(const fixed_space *space, mdn_slot_visitor *visit, void *context) {
    for (const fixed_prefix *prefix = space->objects; prefix; prefix = prefix->next) {
        mdn_gc_visit_slots(object_of(prefix), visit, context);
    }
}

static void survey_list(const fixed_prefix *prefix, span_sink sink) {
    for (; prefix; prefix = prefix->next) {
        size_t size = mdn_shape_size(shape_of(prefix));
        span_report(sink, MDN_SPAN_OBJECTS, prefix + 1, size);
        span_report(sink, MDN_SPAN_WASTE, NULL, cell_bytes_of(prefix) - size);
    }
}

void fixed_survey(const fixed_space *space, span_sink sink) {
    survey_list(space->objects, sink);
    survey_list(space->unswept, sink);
    pages_survey(&space->pages, sink);
}
