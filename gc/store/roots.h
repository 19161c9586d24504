/* Frames and handles, and visiting every kind of root.
 *
 * The store's watermark is a sealed frame, and has one of two meanings. Under a generational
 * collector, it and the sealed frames below it were scanned by the last collection. During a scan
 * in slices, they are the ones still to be scanned. */
#ifndef GC_STORE_ROOTS_H
#define GC_STORE_ROOTS_H

#include <midden/collector.h>

typedef struct heap heap;
typedef struct handle_chunk handle_chunk;

typedef struct root_set {
    handle_chunk *handle_chunks;
    mdn_handle *free_handles;
    size_t slots_visited; /* by the latest scan, to size the heap by */
    /* Of the scan in slices, if one is under way. */
    mdn_slot_visitor *slice_visit;
    void *slice_context;
} root_set;

static inline void roots_visit_value(mdn_value *place, mdn_slot_visitor *visit, void *context) {
    if (mdn_is_ref(*place)) {
        visit(context, place);
    }
}

/* Notes that a collection has seen all roots as they are now. */
void roots_settle(heap *owner);

/* Visits all roots but the sealed frames. Those follow by roots_continue_slices, or at the moment
 * when the host unseals one. */
void roots_begin_slices(heap *owner, mdn_slot_visitor *visit, void *context);

/* Visits one more sealed frame and returns its bytes; zero if none was left. */
size_t roots_continue_slices(heap *owner);

void roots_destroy(root_set *roots);

#endif
