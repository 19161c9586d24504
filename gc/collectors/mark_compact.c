/* Sliding mark-compact.
 *
 * Invariant: objects lie end to end in the order of their allocation, and all free space is one run
 * above them.
 * Barrier: none.
 * Cost: three passes over the live data (mark, slide, rewrite references) in one pause; 3% of the
 * heap for two side tables, and no other waste. */
#include "gc/collectors/builtin.h"
#include "gc/spaces/linear.h"
#include "gc/spaces/marker.h"
#include "gc/spaces/slide.h"

#include <stdlib.h>
#include <string.h>

typedef struct mark_compact {
    linear_space space;
    crew helpers;
    marker tracer;
    region marks;   /* clear between collections */
    region targets; /* likewise */
} mark_compact;

static void destroy(void *self) {
    mark_compact *gc = self;
    crew_destroy(&gc->helpers);
    region_destroy(&gc->marks);
    region_destroy(&gc->targets);
    marker_destroy(&gc->tracer);
    linear_destroy(&gc->space);
    free(gc);
}

static void *create(mdn_store *store) {
    mark_compact *gc = calloc(1, sizeof *gc);
    if (!gc) {
        return NULL;
    }
    gc->helpers.store = store;
    size_t tables = 2 * PAGE_BYTES / MARK_MAP_RATIO + divide_up(MARKER_BYTES_PER_8_KIB, 2);
    if (!linear_create(&gc->space, store, PAGE_BYTES + tables) ||
        !region_reserve(&gc->marks, gc->space.memory.bytes / MARK_MAP_RATIO) ||
        !region_reserve(&gc->targets, gc->marks.bytes) ||
        !marker_create(&gc->tracer, &gc->helpers, gc->space.memory.bytes)) {
        destroy(gc);
        return NULL;
    }
    return gc;
}

static void collect(void *self, mdn_collection *collection) {
    mark_compact *gc = self;
    mdn_store *store = gc->space.store;
    linear_retire(&gc->space, collection->unused);
    mark_map marks = {gc->space.memory.base, gc->space.top, (uint64_t *)gc->marks.base};
    marker_mark_all(&gc->tracer, marks, collection);

    mdn_gc_phase(store, MDN_PHASE_COMPACT);
    size_t used_words = gc->space.top / WORD_BYTES;
    size_t map_bytes = divide_up(used_words, BITMAP_WORD_BITS) * sizeof(uint64_t);
    size_t first_hole = bitmap_find(marks.bits, 0, used_words, false);
    char *live_end = marks.base + collection->live_bytes;
    if (mark_map_address(&marks, first_hole) < live_end) {
        slider slide = {marks, (uint64_t *)gc->targets.base};
        slide_range(&slide, first_hole, used_words, mark_map_address(&marks, first_hole));
        slide_fix_objects(&slide, marks.base, live_end);
        slide_fix_store(&slide, store);
        memset(slide.targets, 0, map_bytes);
    }
    memset(marks.bits, 0, map_bytes);
    mdn_gc_poison(store, live_end, gc->space.top - collection->live_bytes);
    gc->space.top = collection->live_bytes;
}

static void release(void *self, size_t bytes) {
    mark_compact *gc = self;
    size_t released = linear_release(&gc->space, bytes) / MARK_MAP_RATIO;
    region_release(&gc->marks, gc->space.committed / MARK_MAP_RATIO, released);
    region_release(&gc->targets, gc->space.committed / MARK_MAP_RATIO, released);
}

static void survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    mark_compact *gc = self;
    span_sink sink = {visit, context};
    linear_survey(&gc->space, unused, MDN_SPAN_METADATA, sink);
    span_report(sink, MDN_SPAN_METADATA, NULL, marker_cost(&gc->tracer));
}

static size_t traced_bytes(void *self) {
    return ((mark_compact *)self)->tracer.live_bytes;
}

const mdn_collector mark_compact_collector = {
    BUILTIN_COLLECTOR,
    .name = "mark-compact",
    .summary = "slides objects together in allocation order; the smallest heap",
    .traits = MDN_TRAIT_MOVING,
    .create = create,
    .destroy = destroy,
    .allocate = linear_allocate,
    .collect = collect,
    .release = release,
    .survey = survey,
    .owns = linear_owns,
    .traced_bytes = traced_bytes,
};
