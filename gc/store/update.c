/* The slow path of the write barrier. */
#include "gc/store/heap.h"

void mdn_store_update_slow(mdn_store *store, mdn_value object, size_t slot, mdn_value value) {
    heap *owner = heap_of(store);
    if (MDN_UNLIKELY(mdn_is_static(object))) {
        statics_note_write(&owner->statics, object, value);
    } else {
        owner->collector.write(owner->self, object, slot, value);
    }
    mdn_gc_slots(object)[slot] = value;
}

void mdn_gc_set_barrier(mdn_store *store, uint64_t header_mask) {
    store->barrier_mask = (heap_of(store)->collector.write ? header_mask : 0) | STATIC_CLEAN;
}
