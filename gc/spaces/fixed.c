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

static size_t map_bytes(const fixed_space *space, size_t slots) {
    size_t card_words = divide_up(slots, (size_t)FIXED_CARD_SLOTS * BITMAP_WORD_BITS);
    return space->has_slot_maps ? (fixed_slot_map_words(slots) + card_words) * sizeof(uint64_t) : 0;
}

size_t fixed_cell_bytes(const fixed_space *space, mdn_shape shape) {
    return round_up(sizeof(fixed_prefix) + mdn_shape_size(shape) + map_bytes(space, shape.slots),
                    PAGE_GRANULE_BYTES);
}

void *fixed_allocate(fixed_space *space, mdn_shape shape) {
    fixed_prefix *prefix = pages_allocate(&space->pages, fixed_cell_bytes(space, shape));
    if (!prefix) {
        return NULL;
    }
    *prefix = (fixed_prefix){.slots = shape.slots, .bytes = shape.bytes};
    link_into(&space->objects, prefix);
    space->object_bytes += mdn_shape_size(shape);
    space->object_count++;
    char *header = (char *)(prefix + 1);
    memset(header + mdn_shape_size(shape), 0, map_bytes(space, shape.slots));
    return header;
}

void fixed_free(fixed_space *space, mdn_value object) {
    fixed_prefix *prefix = fixed_prefix_of(object);
    unlink_from_list(prefix);
    space->object_bytes -= mdn_shape_size(shape_of(prefix));
    space->object_count--;
    pages_free(&space->pages, prefix, fixed_cell_bytes(space, shape_of(prefix)));
}

bool fixed_mark(fixed_space *space, mdn_value object) {
    fixed_prefix *prefix = fixed_prefix_of(object);
    if (prefix->marked) {
        return false;
    }
    prefix->marked = true;
    space->marked_bytes += mdn_shape_size(shape_of(prefix));
    return true;
}

void fixed_enqueue(fixed_space *space, mdn_value object) {
    fixed_prefix *prefix = fixed_prefix_of(object);
    if (!prefix->queued && prefix->slots > 0) {
        prefix->queued = true;
        prefix->next_queued = space->queue;
        space->queue = prefix;
    }
}

mdn_value fixed_dequeue(fixed_space *space) {
    fixed_prefix *prefix = space->queue;
    if (!prefix) {
        return MDN_NONE;
    }
    space->queue = prefix->next_queued;
    prefix->queued = false;
    return object_of(prefix);
}

void fixed_begin_sweep(fixed_space *space) {
    space->dead_bytes = space->object_bytes - space->marked_bytes;
    space->marked_bytes = 0;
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

static void survey_list(const fixed_space *space, const fixed_prefix *prefix, span_sink sink) {
    for (; prefix; prefix = prefix->next) {
        size_t size = mdn_shape_size(shape_of(prefix));
        span_report(sink, MDN_SPAN_OBJECTS, prefix + 1, size);
        span_report(sink, MDN_SPAN_WASTE, NULL, fixed_cell_bytes(space, shape_of(prefix)) - size);
    }
}

void fixed_survey(const fixed_space *space, span_sink sink) {
    survey_list(space, space->objects, sink);
    survey_list(space, space->unswept, sink);
    pages_survey(&space->pages, sink);
}
