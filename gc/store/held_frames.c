/* Sealed frames for a collector with a `hold` hook, which hears of their references only twice.
 *
 * Each thread logs what it has handed over, so letting go never reads a frame, which may be gone.
 * The log is a stack of batches: the references of some frames, then the address of the newest of
 * them. The address on top is the thread's watermark, and unsealing that frame ends its batch. */
#include "gc/store/heap.h"

/* The frames that a batch leaves behind are logged again, so it must be short. */
enum { BATCH_PLACES = 64 };

static void set_watermark(mutator *thread) {
    size_t count = thread->held.count;
    thread->store.watermark = count > 0 ? (mdn_frame *)thread->held.items[count - 1].bits : NULL;
}

void held_frames_drop_batch(mutator *thread) {
    const heap *owner = thread->heap;
    const mdn_value *log = thread->held.items;
    size_t count = thread->held.count - 1;
    while (count > 0 && mdn_is_ref(log[count - 1])) {
        owner->collector.hold(owner->self, log[--count], false);
    }
    thread->held.count = count;
    set_watermark(thread);
}

void held_frames_drop_all(mutator *thread) {
    while (thread->held.count > 0 && !thread->heap->conditions.corrupt) {
        held_frames_drop_batch(thread);
    }
    PAGED_DESTROY(thread->held);
    set_watermark(thread);
}

/* Appends the sealed frames above `end`, newest first. Returns false if there is no memory. */
static bool log_frames(mutator *thread, const mdn_frame *end) {
    size_t places = BATCH_PLACES;
    for (mdn_frame *frame = thread->roots; frame != end; frame = frame->parent) {
        if (!frame->seal) {
            continue;
        }
        if (places + frame->count >= BATCH_PLACES) {
            if (!PAGED_RESERVE(thread->held, thread->held.count + frame->count + BATCH_PLACES)) {
                return false;
            }
            thread->held.items[thread->held.count++] = mdn_from_bits((uintptr_t)frame);
            places = 0;
        }
        places += frame->count + 1;
        for (size_t slot = 0; slot < frame->count; slot++) {
            if (mdn_is_ref(frame->slots[slot])) {
                thread->held.items[thread->held.count++] = frame->slots[slot];
            }
        }
    }
    return true;
}

static bool has_sealed_frame(const mdn_frame *chain, const mdn_frame *frame) {
    while (chain && chain != frame) {
        chain = chain->parent;
    }
    return chain && chain->seal;
}

static void hold_new_frames(mutator *thread) {
    const heap *owner = thread->heap;
    if (thread->store.watermark && !has_sealed_frame(thread->roots, thread->store.watermark)) {
        held_frames_drop_all(thread);
    }
    size_t first = thread->held.count;
    if (!log_frames(thread, thread->store.watermark)) {
        thread->held.count = first; /* they stay ordinary roots */
    }
    mdn_value *log = thread->held.items;
    for (size_t low = first, high = thread->held.count; low + 1 < high; low++, high--) {
        mdn_value newer = log[low];
        log[low] = log[high - 1];
        log[high - 1] = newer;
    }
    for (size_t index = first; index < thread->held.count; index++) {
        if (mdn_is_ref(log[index])) {
            owner->collector.hold(owner->self, log[index], true);
        }
    }
    set_watermark(thread);
}

void held_frames_update(heap *owner, mdn_effort effort) {
    mdn_gc_phase(heap_store(owner), MDN_PHASE_ROOTS);
    FOR_EACH_MUTATOR(each, owner) {
        hold_new_frames(each);
        /* A stack that was deep may soon be so again. */
        if (effort != MDN_EFFORT_CHEAP || each->held.count == 0) {
            PAGED_TRIM(each->held, each->held.count,
                       effort == MDN_EFFORT_CHEAP ? MIB / 4 : SIZE_MAX);
        }
    }
    mdn_gc_phase(heap_store(owner), MDN_PHASE_OTHER);
}
