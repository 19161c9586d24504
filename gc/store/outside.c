/* Memory outside the heap limit: static and unmeasured objects, and external bytes. The last two
 * are freed by collections, so their growth brings those on. */
#include "gc/store/errors.h"
#include "gc/store/heap.h"
#include "gc/store/system_memory.h"

static size_t outside_bytes(const heap *owner) {
    const fixed_space *unmeasured = &owner->unmeasured;
    /* Prefixes outweigh small objects. */
    return owner->statistics.external_bytes + unmeasured->object_bytes - unmeasured->dead_bytes +
           (unmeasured->object_count - unmeasured->dead_count) * sizeof(fixed_prefix);
}

/* A large heap is dear to collect, but may not hold back much more than a small one. */
static size_t slack(const heap *owner) {
    return owner->budget.outside_live / 2 +
           size_clamp(owner->statistics.live_bytes / 4, 8 * MIB, 32 * MIB);
}

void outside_reckon(heap *owner) {
    heap_budget *budget = &owner->budget;
    size_t bytes = outside_bytes(owner);
    budget->outside_live = size_min(budget->outside_live, bytes);
    owner->conditions.urged = bytes > budget->outside_live + slack(owner) / 2;
    owner->conditions.tracks = owner->identities.entries.count + owner->externals.entries.count > 0;
    budget->outside_check_at =
        size_max(budget->outside_live + slack(owner), bytes + slack(owner) / 8);
}

void outside_note_traced(heap *owner) {
    owner->budget.outside_live = size_excess(outside_bytes(owner), owner->budget.outside_unproven);
    owner->budget.outside_unproven = 0;
}

bool outside_is_excessive(const heap *owner) {
    return heap_is_paced(owner)
               ? outside_bytes(owner) > owner->budget.outside_live + 2 * slack(owner)
               : owner->conditions.urged;
}

static void note_growth(mutator *self, size_t bytes) {
    heap *owner = self->heap;
    owner->snapshot.outside_added += owner->snapshot.stage != SNAPSHOT_NONE ? bytes : 0;
    if (outside_bytes(owner) > owner->budget.outside_check_at &&
        !heap_has(owner, MDN_TRAIT_PASSIVE)) {
        outside_reckon(owner);
        owner->requests |= REQUEST_FOR_OUTSIDE;
        __atomic_store_n(&self->store.attention, 1, __ATOMIC_RELAXED);
        self->store.limit = self->store.cursor;
    }
}

mdn_status mdn_store_set_external(mdn_store *store, mdn_value object, size_t bytes) {
    LOCKED(store);
    if (!mdn_is_ref(object) || bytes > HEAP_BYTES_MAX) {
        return error_set(&self->error, MDN_ERROR_USAGE, "mdn_store_set_external: expected %s",
                         mdn_is_ref(object) ? "at most 16 TiB" : "an object");
    }
    numbered_entry *tied = table_find(&owner->externals, object, NULL);
    size_t before = tied ? tied->number : 0;
    if (bytes == before) {
        return MDN_OK;
    }
    tied = tied ? tied : table_add(&owner->externals, object);
    if (!tied) {
        return error_no_memory(&self->error, "an object's external bytes");
    }
    tied->number = bytes;
    if (bytes == 0) {
        table_remove(&owner->externals, &tied->entry);
    }
    owner->conditions.tracks = true;
    owner->statistics.external_bytes += bytes - before;
    note_growth(self, size_excess(bytes, before));
    return MDN_OK;
}

bool outside_judge(void *context, table_entry *entry) {
    outside_sweep *sweep = context;
    bool survives = weak_survives(sweep->tracer, &entry->object);
    sweep->owner->statistics.external_bytes -= survives ? 0 : ((numbered_entry *)entry)->number;
    return survives;
}

mdn_value mdn_store_malloc_static(mdn_store *store, mdn_shape shape, const mdn_value *fields) {
    LOCKED(store);
    mdn_value object =
        shape_is_possible(shape) ? statics_make(&owner->statics, shape, fields) : MDN_NONE;
    if (!mdn_is_ref(object)) {
        error_no_memory(&self->error, "a static object");
    }
    return object;
}

mdn_value mdn_store_malloc_unmeasured(mdn_store *store, mdn_shape shape, const mdn_value *fields) {
    LOCKED(store);
    fixed_space *space = &owner->unmeasured;
    if (space->pages.limit == 0) {
        space->pages.limit = size_min(system_default_heap_limit() / 4, 4 * GIB);
    }
    uint64_t *header = NULL;
    if (shape_is_possible(shape)) {
        size_t (*trailer_bytes)(void *, size_t) = owner->collector.trailer_bytes;
        size_t trailer = trailer_bytes ? trailer_bytes(owner->self, shape.slots) : 0;
        header = fixed_allocate(space, (fixed_request){shape, 0, trailer});
    }
    if (!header) {
        error_no_memory(&self->error, "an unmeasured object");
        return MDN_NONE;
    }
    *header = mdn_shape_header(shape) | MDN_HEADER_FIXED | MDN_HEADER_UNMEASURED;
    mdn_value object = mdn_object_at(header);
    for (size_t slot = 0; slot < shape.slots; slot++) {
        mdn_gc_slots(object)[slot] = fields ? fields[slot] : MDN_NONE;
    }
    if (owner->snapshot.stage != SNAPSHOT_NONE) {
        fixed_mark(space, object);
    }
    if (owner->collector.born) {
        owner->collector.born(owner->self, object);
    }
    note_growth(self, mdn_shape_size(shape) + sizeof(fixed_prefix));
    return object;
}
