/* The few operations in which the workloads are written, here on the Store. The peers' builds
 * swap in stress/workloads/peer_heap.h, so that one source runs at full speed on each allocator. */
#ifndef STRESS_WORKLOADS_HEAP_H
#define STRESS_WORKLOADS_HEAP_H

#ifdef WORKLOADS_ON_PEER
#include "stress/workloads/peer_heap.h"
#else

#include <midden/weak.h>
#include <pthread.h>

#ifdef WORKLOADS_WITHOUT_THREADS
#include "stress/workloads/without_threads.h"
#else
#include <midden/threads.h>
#endif

/* Whether dead objects must be passed to heap_free. */
enum { HEAP_IS_MANUAL = false };

typedef mdn_frame heap_frame;

/* Roots an array of values until the end of the enclosing block. */
#define HEAP_ROOTS(parent, array)                                                                  \
    (&(mdn_frame){(parent), (array), sizeof(array) / sizeof(mdn_value), 0})

/* The part of heap_try_new that needs no roots, if there is one. Returns MDN_NONE otherwise. */
#define heap_try_new_quickly mdn_store_try_malloc

/* Returns MDN_NONE on failure. */
MDN_INLINE mdn_value heap_try_new(mdn_store *store, heap_frame *roots, mdn_shape shape,
                                  const mdn_value *fields) {
    return mdn_store_malloc(store, roots, shape, fields);
}

/* An entry of a weak table, which does not keep its key alive. MDN_NONE on failure. */
MDN_INLINE mdn_value heap_try_new_weak(mdn_store *store, heap_frame *roots, uint16_t type,
                                       mdn_value key, mdn_value value) {
    return mdn_ephemeron_create(store, roots, type, key, value);
}

/* The entry's value if its key is `key`, and otherwise MDN_NONE. */
MDN_INLINE mdn_value heap_look_up(mdn_store *store, mdn_value entry, mdn_value key) {
    mdn_value own_key, value;
    bool is_intact = mdn_ephemeron_read(store, entry, &own_key, &value);
    return is_intact && mdn_same(own_key, key) ? value : MDN_NONE;
}

MDN_INLINE mdn_error heap_error(const mdn_store *store) {
    return *mdn_store_error(store);
}

MDN_INLINE bool heap_is_object(mdn_value value) {
    return mdn_is_ref(value);
}

MDN_INLINE mdn_value heap_get(mdn_value object, size_t slot) {
    return mdn_slots(object)[slot];
}

MDN_INLINE void heap_set(mdn_store *store, mdn_value object, size_t slot, mdn_value value) {
    mdn_store_update(store, object, slot, value);
}

/* The raw bytes of an object that has `slots` slots. */
MDN_INLINE void *heap_bytes(mdn_value object, size_t slots) {
    return mdn_header(object) + 1 + slots;
}

MDN_INLINE void heap_free(mdn_value object) {
    (void)object;
}

/* Frames kept in an array, from `start` up to wherever `*end` is. The Store follows their chain. */
MDN_INLINE void heap_declare_stack(void *start, void *const *end) {
    (void)start, (void)end;
}

MDN_INLINE void heap_frame_open(heap_frame *frame, heap_frame *parent, mdn_value *slots,
                                size_t count) {
    *frame = mdn_frame_of(parent, slots, count);
}

MDN_INLINE void heap_frame_seal(heap_frame *frame) {
    mdn_frame_seal(frame);
}

MDN_INLINE void heap_frame_unseal(mdn_store *store, heap_frame *frame) {
    mdn_frame_unseal(store, frame);
}

/* A root that every thread may read. The place for it must be on the first thread's stack. */
typedef mdn_handle *heap_root;

MDN_INLINE bool heap_root_open(mdn_store *store, heap_root *root, mdn_value value) {
    *root = mdn_handle_create(store, value);
    return *root != NULL;
}

MDN_INLINE mdn_value heap_root_get(const heap_root *root) {
    return (*root)->value;
}

MDN_INLINE void heap_root_close(mdn_store *store, heap_root *root) {
    mdn_handle_destroy(store, *root);
}

/* Replaces `store` by the calling thread's own. */
MDN_INLINE bool heap_attach(mdn_store **store, const char *name, mdn_error *error) {
    *store = mdn_thread_attach(*store, name, error);
    return *store != NULL;
}

#define heap_detach mdn_thread_detach
#define heap_poll mdn_store_poll
#define heap_leave mdn_thread_leave
#define heap_enter mdn_thread_enter
#define heap_acquire mdn_store_acquire
#define heap_compare_and_swap mdn_store_compare_and_swap

#endif
#endif
