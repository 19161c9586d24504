/* Many threads in one heap, chains of frames that wait, and roots that are not in frames.
 *
 * Each thread uses an mdn_store of its own, on which every function works; the thread that made the
 * heap has the first. Objects and handles belong to all of them. A collection waits until every
 * thread is in a call that takes `roots`, or has left. */
#ifndef MDN_THREADS_H
#define MDN_THREADS_H

#include "store.h"

MDN_BEGIN_DECLS

/* Returns the calling thread's own store onto the heap of `store`, or NULL when out of memory.
 * `store` may be in use by its own thread meanwhile. Messages about the thread use `name`. It and
 * `error` may be NULL. */
MDN_API mdn_store *mdn_thread_attach(mdn_store *store, const char *name, mdn_error *error);

/* The thread's frames are roots no longer. Only the first store can still be passed to
 * mdn_thread_attach and mdn_store_destroy afterwards. */
MDN_API void mdn_thread_detach(mdn_store *store);

/* Around anything that may block, such as a join, a lock or a read, so that collections can go on.
 * In between the thread touches no frame, handle or object, but for the raw bytes of pinned ones.
 */
MDN_API void mdn_thread_leave(mdn_store *store, mdn_frame *roots);
MDN_API void mdn_thread_enter(mdn_store *store);

/* Like update, if the slot holds `expected`; returns whether it did. It also publishes: a thread
 * that gets `value` from mdn_store_acquire sees all that this thread wrote before. */
MDN_API bool mdn_store_compare_and_swap(mdn_store *store, mdn_value object, size_t slot,
                                        mdn_value expected, mdn_value value);

/* Like apply, for a slot through which another thread publishes. */
MDN_INLINE mdn_value mdn_store_acquire(const mdn_store *store, mdn_value object, size_t slot) {
    (void)store;
    return MDN_IF_CHECKED(
        mdn_checked_apply(object, slot),
        mdn_from_bits(__atomic_load_n(&mdn_slots(object)[slot].bits, __ATOMIC_ACQUIRE)));
}

/* The frames of a coroutine or fiber that is not running. */
typedef struct mdn_parked mdn_parked;

/* Makes the chain a root, which the host neither reads nor writes until it resumes it. The chain
 * shares no frame with another. Returns NULL when out of memory. Never collects. */
MDN_API mdn_parked *mdn_frames_park(mdn_store *store, mdn_frame *chain);

/* Any thread may resume a chain, and must then pass it as `roots` or let it go. */
MDN_API void mdn_frames_resume(mdn_store *store, mdn_parked *parked);

/* With the `conservative` option, any word in a thread's stack or registers or in these ranges
 * keeps alive, and in place, the object that it points into or just past. Add globals, fibers'
 * stacks and C memory that hold references; `roots` may then be NULL. Fails without that option,
 * or when out of memory. */
MDN_API mdn_status mdn_store_add_range(mdn_store *store, const void *start, size_t bytes);
MDN_API void mdn_store_remove_range(mdn_store *store, const void *start);

MDN_END_DECLS

#endif
