/* The slow path of the write barrier, and the operations that write many slots. */
#include "gc/spaces/small_object.h"
#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <midden/threads.h>

void barrier_publish(heap *owner) {
    uint64_t mask = owner->barrier_mask | STATIC_CLEAN;
    mask |= owner->snapshot.stage == SNAPSHOT_ROOTS ? MDN_HEADER_STATIC : 0;
    FOR_EACH_MUTATOR(each, owner) {
        if (each->store.barrier_mask != mask) { /* a thread that has it may be running */
            each->store.barrier_mask = mask;
        }
        if (each->store.quiet_mask != owner->quiet_mask) {
            each->store.quiet_mask = owner->quiet_mask;
        }
    }
}

void mdn_gc_set_barrier(mdn_store *store, uint64_t header_mask) {
    heap *owner = heap_of(store);
    owner->barrier_mask = owner->collector.write ? header_mask : 0;
    barrier_publish(owner);
}

void mdn_gc_set_quiet(mdn_store *store, uint64_t header_mask) {
    heap_of(store)->quiet_mask = header_mask;
    barrier_publish(heap_of(store));
}

__attribute__((noinline)) static void note_static_write(heap *owner, mdn_value object, size_t slot,
                                                        mdn_value value) {
    statics_note_write(&owner->statics, object, value);
    if (owner->statics.unscanned > 0) {
        mdn_value old = slot_acquire(&mdn_slots(object)[slot]);
        visit_value(&old, roots_reveal, owner);
    }
}

MDN_INLINE void note_write(heap *owner, mdn_value object, size_t slot, mdn_value value) {
    if (MDN_UNLIKELY(mdn_is_static(object))) {
        note_static_write(owner, object, slot, value);
    } else {
        owner->collector.write(owner->self, object, slot, value);
    }
}

__attribute__((noinline)) static void update_locked(mdn_store *store, mdn_value object, size_t slot,
                                                    mdn_value value) {
    LOCKED(store);
    note_write(owner, object, slot, value);
    slot_release(&mdn_gc_slots(object)[slot], value);
}

void mdn_store_update_slow(mdn_store *store, mdn_value object, size_t slot, mdn_value value) {
    uint64_t quiet = store->quiet_mask;
    if (*mdn_header(object) & quiet && (!mdn_is_ref(value) || *mdn_header(value) & quiet)) {
        slot_release(&mdn_gc_slots(object)[slot], value);
    } else {
        update_locked(store, object, slot, value);
    }
}

static bool is_watched(const mdn_store *store, mdn_value object) {
    return (*mdn_header(object) & store->barrier_mask) != 0;
}

static bool swap(mdn_value *place, mdn_value expected, mdn_value value) {
    return __atomic_compare_exchange_n(&place->bits, &expected.bits, value.bits, false,
                                       __ATOMIC_SEQ_CST, __ATOMIC_ACQUIRE);
}

bool mdn_store_compare_and_swap(mdn_store *store, mdn_value object, size_t slot, mdn_value expected,
                                mdn_value value) {
    mdn_value *place = &mdn_gc_slots(object)[slot];
    if (!mdn_is_static(object) && !is_watched(store, object)) {
        return swap(place, expected, value);
    }
    LOCKED(store);
    if (!mdn_same(slot_acquire(place), expected)) {
        return false;
    }
    if (mdn_is_ref(expected) || mdn_is_ref(value)) {
        note_write(owner, object, slot, value);
    }
    /* Only a plain update of an immediate can get in between, and that counts as coming later. */
    swap(place, expected, value);
    return true;
}

/* Slots to write, from values `stride` apart. */
typedef struct slot_range {
    mdn_value object;
    size_t first;
    size_t count;
    const mdn_value *values;
    size_t stride;
} slot_range;

static void write_plainly(slot_range range) {
    mdn_value *places = mdn_gc_slots(range.object) + range.first;
    if (range.stride > 0) {
        memmove(places, range.values, range.count * sizeof *places);
        return;
    }
    /* Doubling up to what the first cache holds, memcpy is faster than a loop. */
    enum { PIECE_MAX = 2048 };
    places[0] = range.values[0];
    for (size_t done = 1, piece; done < range.count; done += piece) {
        piece = size_min(size_min(done, PIECE_MAX), range.count - done);
        memcpy(places + done, places, piece * sizeof *places);
    }
}

static void write_one_by_one(mdn_store *store, slot_range range, bool tells) {
    mdn_value *places = mdn_gc_slots(range.object) + range.first;
    bool backwards = (uintptr_t)range.values < (uintptr_t)places;
    for (size_t done = 0; done < range.count; done++) {
        size_t index = backwards ? range.count - 1 - done : done;
        mdn_value value = slot_acquire(&range.values[index * range.stride]);
        if (tells && is_watched(store, range.object) &&
            (mdn_is_ref(value) || mdn_is_ref(slot_acquire(&places[index])))) {
            note_write(heap_of(store), range.object, range.first + index, value);
        }
        slot_release(&places[index], value);
    }
}

static void write_range(mdn_store *store, slot_range range) {
    /* Below this, a look at each value costs less than what the collector must assume of a range.
     */
    enum { RANGE_SLOTS_MIN = 16 };
    if (range.count == 0) {
        return;
    }
    if (!is_watched(store, range.object)) {
        write_plainly(range);
        return;
    }
    LOCKED(store);
    if (!owner->collector.write_range || mdn_is_static(range.object) ||
        range.count < RANGE_SLOTS_MIN) {
        write_one_by_one(store, range, true);
        return;
    }
    owner->collector.write_range(owner->self, range.object, range.first, range.count);
    if (owner->snapshot.stage == SNAPSHOT_ROOTS) {
        write_one_by_one(store, range, false); /* another thread may be tracing these slots */
    } else {
        write_plainly(range);
    }
}

static bool has_slots(mdn_store *store, const char *function, mdn_value object, size_t first,
                      size_t count) {
    mdn_error *error = &mutator_of(store)->error;
    if (!mdn_is_ref(object)) {
        return !error_set(error, MDN_ERROR_USAGE, "%s: expected an object", function);
    }
    size_t slots = mdn_slot_count(object);
    return (first <= slots && count <= slots - first) ||
           !error_set(error, MDN_ERROR_USAGE,
                      "%s: %zu slots from slot %zu are out of range; the object has %zu", function,
                      count, first, slots);
}

mdn_status mdn_store_copy(mdn_store *store, mdn_value to, size_t to_slot, mdn_value from,
                          size_t from_slot, size_t count) {
    if (!has_slots(store, __func__, to, to_slot, count) ||
        !has_slots(store, __func__, from, from_slot, count)) {
        return MDN_ERROR_USAGE;
    }
    write_range(store, (slot_range){to, to_slot, count, mdn_slots(from) + from_slot, 1});
    return MDN_OK;
}

mdn_status mdn_store_fill(mdn_store *store, mdn_value object, size_t first, size_t count,
                          mdn_value value) {
    if (!has_slots(store, __func__, object, first, count)) {
        return MDN_ERROR_USAGE;
    }
    write_range(store, (slot_range){object, first, count, &value, 0});
    return MDN_OK;
}

mdn_value mdn_store_clone(mdn_store *store, mdn_frame *roots, mdn_value object, size_t slots,
                          size_t bytes) {
    if (!has_slots(store, __func__, object, 0, 0)) {
        return MDN_NONE;
    }
    mdn_frame frame = mdn_frame_of(roots, &object, 1);
    mdn_value clone =
        mdn_store_malloc(store, &frame, mdn_shape_of(mdn_type(object), slots, bytes), NULL);
    if (mdn_is_ref(clone)) {
        size_t kept = size_min(bytes, mdn_byte_count(object));
        mdn_store_copy(store, clone, 0, object, 0, size_min(slots, mdn_slot_count(object)));
        memcpy(mdn_bytes(clone), mdn_bytes(object), kept);
        memset((char *)mdn_bytes(clone) + kept, 0, bytes - kept);
    }
    return clone;
}
