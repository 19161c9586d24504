#include "gc/spaces/marker.h"

#include "gc/spaces/small_object.h"
#include "gc/store/heap.h"

enum { PREFETCH_DISTANCE = 16, LARGE_PIECE_SLOTS = 512 };

size_t marker_cost(const marker *tracer) {
    return (tracer->capacity + PREFETCH_DISTANCE) * sizeof(mdn_value);
}

bool marker_create(marker *tracer, mdn_store *store) {
    size_t bytes = size_clamp(heap_of(store)->budget.limit / 256, 256, 256 * KIB);
    *tracer = (marker){.store = store, .capacity = bytes / sizeof(mdn_value)};
    tracer->stack = mdn_gc_commit(store, marker_cost(tracer)) ? malloc(marker_cost(tracer)) : NULL;
    return tracer->stack != NULL;
}

void marker_destroy(marker *tracer) {
    free(tracer->stack);
}

void marker_begin(marker *tracer, mark_map marks) {
    tracer->marks = marks;
    tracer->live_bytes = tracer->live_objects = tracer->large_bytes_scanned = 0;
}

static bool is_empty(word_range range) {
    return range.from >= range.to;
}

static void mark_for_rescan(marker *tracer, mdn_value object) {
    size_t index = mark_map_index(&tracer->marks, mdn_header(object));
    size_t words = header_words(*mdn_header(object));
    mark_map_mark(tracer->marks.bits, index, words);
    tracer->live_bytes += words * WORD_BYTES;
    tracer->live_objects++;
    if (header_slots(*mdn_header(object)) > 0) {
        word_range range = tracer->overflowed;
        tracer->overflowed.from = is_empty(range) ? index : size_min(range.from, index);
        tracer->overflowed.to = size_max(range.to, index + words);
    }
}

void marker_visit(void *context, mdn_value *slot) {
    marker *tracer = context;
    if (!mark_map_covers(&tracer->marks, mdn_header(*slot))) {
        mdn_gc_reach_outside(tracer->store, *slot);
    } else if (mark_map_test(&tracer->marks, mdn_header(*slot))) {
        return;
    } else if (tracer->depth < tracer->capacity) {
        tracer->stack[tracer->depth++] = *slot;
    } else {
        mark_for_rescan(tracer, *slot);
    }
}

static size_t visit_carefully(marker *tracer, size_t depth, mdn_value object) {
    tracer->depth = depth;
    mdn_gc_visit_slots(object, marker_visit, tracer);
    return tracer->depth;
}

/* The hot loop; its state is in locals because every write to the map could alias the marker.
 * Returns the steps left. */
static ptrdiff_t drain_stack(marker *tracer, ptrdiff_t steps) {
    const mark_map marks = tracer->marks;
    const size_t capacity = tracer->capacity;
    mdn_value *const stack = tracer->stack;
    mdn_value queue[PREFETCH_DISTANCE];
    size_t depth = tracer->depth, queued = 0, taken = 0, live_words = 0, live_objects = 0;
    for (; steps > 0; steps--) {
        while (depth > 0 && queued - taken < PREFETCH_DISTANCE) {
            mdn_value next = stack[--depth];
            __builtin_prefetch(mdn_header(next));
            queue[queued++ % PREFETCH_DISTANCE] = next;
        }
        if (queued == taken) {
            break;
        }
        mdn_value object = queue[taken++ % PREFETCH_DISTANCE];
        if (MDN_UNLIKELY(!mark_map_covers(&marks, mdn_header(object)))) {
            mdn_gc_reach_outside(tracer->store, object);
            continue;
        }
        size_t index = mark_map_index(&marks, mdn_header(object));
        if (bitmap_test(marks.bits, index)) {
            continue;
        }
        uint64_t header = *mdn_header(object);
        size_t slots = header_slots(header);
        mark_map_mark(marks.bits, index, header_words(header));
        live_words += header_words(header);
        live_objects++;
        steps -= (ptrdiff_t)(slots / 8);
        if (MDN_UNLIKELY(depth + slots > capacity)) {
            depth = visit_carefully(tracer, depth, object);
            continue;
        }
        for (size_t slot = 0; slot < slots; slot++) {
            if (mdn_is_ref(mdn_slots(object)[slot])) {
                stack[depth++] = mdn_slots(object)[slot];
            }
        }
    }
    /* Steps end with the queue full at times; the stack has that much room beyond its capacity. */
    while (taken < queued) {
        stack[depth++] = queue[taken++ % PREFETCH_DISTANCE];
    }
    tracer->depth = depth;
    tracer->live_bytes += live_words * WORD_BYTES;
    tracer->live_objects += live_objects;
    return steps;
}

/* Returns the steps taken. */
static size_t rescan_some(marker *tracer) {
    enum { WORDS_SEARCHED_MAX = 4096 };
    word_range *range = &tracer->rescanning;
    size_t stop = size_min(range->to, range->from + WORDS_SEARCHED_MAX);
    range->from = bitmap_find(tracer->marks.bits, range->from, stop, true);
    if (range->from == stop) {
        return 8;
    }
    mdn_value object = mdn_object_at(mark_map_address(&tracer->marks, range->from));
    range->from += header_words(*mdn_header(object));
    mdn_gc_visit_slots(object, marker_visit, tracer);
    return 1 + mdn_slot_count(object) / 4;
}

static size_t scan_large_piece(marker *tracer) {
    size_t left = mdn_slot_count(tracer->large) - tracer->large_slot;
    size_t count = size_min(left, size_min(LARGE_PIECE_SLOTS, tracer->capacity / 2));
    const mdn_value *slots = mdn_slots(tracer->large) + tracer->large_slot;
    /* Backwards, so that the stack hands them out in order. It is empty, so they fit. */
    size_t depth = 0;
    for (size_t slot = count; slot-- > 0;) {
        tracer->stack[depth] = slots[slot];
        depth += mdn_is_ref(slots[slot]);
    }
    tracer->depth = depth;
    tracer->large_slot += count;
    tracer->large_bytes_scanned += count * sizeof(mdn_value);
    tracer->large = count == left ? MDN_NONE : tracer->large;
    return 1 + count / 8;
}

bool marker_advance(marker *tracer, size_t steps) {
    fixed_space *fixed = &heap_of(tracer->store)->fixed;
    for (ptrdiff_t left = (ptrdiff_t)size_min(steps, PTRDIFF_MAX); left > 0;) {
        if (tracer->depth > 0) {
            left = drain_stack(tracer, left);
        } else if (mdn_is_ref(tracer->large)) {
            left -= (ptrdiff_t)scan_large_piece(tracer);
        } else if (fixed->queue) {
            tracer->large = fixed_dequeue(fixed);
            tracer->large_slot = 0;
        } else if (!is_empty(tracer->rescanning)) {
            left -= (ptrdiff_t)rescan_some(tracer);
        } else if (!is_empty(tracer->overflowed)) {
            tracer->rescanning = tracer->overflowed;
            tracer->overflowed = (word_range){0};
        } else {
            return true;
        }
    }
    return false;
}

static void drain(void *context) {
    marker_advance(context, SIZE_MAX);
}

static mdn_value survivor(void *context, mdn_value object) {
    const marker *tracer = context;
    return mark_map_test(&tracer->marks, mdn_header(object)) ? object : MDN_NONE;
}

void marker_finish(marker *tracer, mdn_collection *collection) {
    mdn_gc_finish_tracing(tracer->store, MDN_SCOPE_ALL,
                          &(mdn_tracer){tracer, marker_visit, drain, survivor});
    collection->live_bytes = tracer->live_bytes;
    collection->live_objects = tracer->live_objects;
}

/* A deep stack of frames would otherwise overflow the mark stack by itself. */
static void visit_root(void *context, mdn_value *slot) {
    marker *tracer = context;
    marker_visit(tracer, slot);
    if (tracer->depth > tracer->capacity / 2) {
        drain_stack(tracer, PTRDIFF_MAX);
    }
}

void marker_mark_all(marker *tracer, mark_map marks, mdn_collection *collection) {
    marker_begin(tracer, marks);
    mdn_gc_visit_roots(tracer->store, MDN_SCOPE_ALL, visit_root, tracer);
    marker_finish(tracer, collection);
}
