/* The operations of stress/workloads/heap.h on Boehm's collector or on malloc and free, written
 * as their users would: a value is a plain pointer, objects have no header, and frames vanish. */
#ifndef STRESS_WORKLOADS_PEER_HEAP_H
#define STRESS_WORKLOADS_PEER_HEAP_H

#include <midden/store.h>
#include <pthread.h>
#include <string.h>

#ifdef PEER_IS_BOEHM
#include <gc/gc.h>

enum { HEAP_IS_MANUAL = false, PEER_CLEARS_SLOTS = true };

MDN_INLINE void *peer_allocate(size_t bytes, bool has_pointers) {
    return has_pointers ? GC_malloc(bytes) : GC_malloc_atomic(bytes);
}

/* Returns false when out of memory. */
MDN_INLINE bool peer_refer_weakly(mdn_value *place, mdn_value key) {
    place->bits = GC_HIDE_POINTER(key.bits);
    return GC_general_register_disappearing_link((void **)place, (void *)key.bits) != GC_NO_MEMORY;
}

MDN_INLINE bool peer_refers_to(mdn_value weak, mdn_value key) {
    return weak.bits == GC_HIDE_POINTER(key.bits);
}

MDN_INLINE void heap_free(mdn_value object) {
    (void)object;
}
#else
#include <stdlib.h>

enum { HEAP_IS_MANUAL = true, PEER_CLEARS_SLOTS = false };

MDN_INLINE void *peer_allocate(size_t bytes, bool has_pointers) {
    (void)has_pointers;
    return malloc(bytes);
}

MDN_INLINE bool peer_refer_weakly(mdn_value *place, mdn_value key) {
    *place = key;
    return true;
}

MDN_INLINE bool peer_refers_to(mdn_value weak, mdn_value key) {
    return mdn_same(weak, key);
}

MDN_INLINE void heap_free(mdn_value object) {
    free((void *)object.bits);
}
#endif

typedef struct heap_frame {
} heap_frame;

#define HEAP_ROOTS(parent, array) ((void)(parent), (heap_frame *)NULL)

#define heap_try_new_quickly(store, shape, fields) heap_try_new(store, NULL, shape, fields)

MDN_INLINE mdn_value heap_try_new(mdn_store *store, heap_frame *roots, mdn_shape shape,
                                  const mdn_value *fields) {
    (void)store, (void)roots;
    mdn_value *slots =
        peer_allocate(shape.slots * sizeof(mdn_value) + shape.bytes, shape.slots > 0);
    if (slots && (fields || !PEER_CLEARS_SLOTS)) {
#pragma GCC unroll 4
        for (size_t slot = 0; slot < shape.slots; slot++) {
            slots[slot] = fields ? fields[slot] : MDN_NONE;
        }
    }
    return mdn_from_bits((uintptr_t)slots);
}

MDN_INLINE mdn_error heap_error(const mdn_store *store) {
    (void)store;
    return (mdn_error){MDN_ERROR_MEMORY, "out of memory"};
}

MDN_INLINE bool heap_is_object(mdn_value value) {
    return value.bits != 0;
}

MDN_INLINE mdn_value heap_get(mdn_value object, size_t slot) {
    return ((mdn_value *)object.bits)[slot];
}

MDN_INLINE void heap_set(mdn_store *store, mdn_value object, size_t slot, mdn_value value) {
    (void)store;
    ((mdn_value *)object.bits)[slot] = value;
}

/* Neither peer has ephemerons: the value stays until the entry goes. */
MDN_INLINE mdn_value heap_try_new_weak(mdn_store *store, heap_frame *roots, uint16_t type,
                                       mdn_value key, mdn_value value) {
    mdn_value entry =
        heap_try_new(store, roots, mdn_shape_of(type, 2, 0), (mdn_value[]){MDN_NONE, value});
    return heap_is_object(entry) && peer_refer_weakly((mdn_value *)entry.bits, key) ? entry
                                                                                    : MDN_NONE;
}

MDN_INLINE mdn_value heap_look_up(mdn_store *store, mdn_value entry, mdn_value key) {
    (void)store;
    return peer_refers_to(heap_get(entry, 0), key) ? heap_get(entry, 1) : MDN_NONE;
}

MDN_INLINE void *heap_bytes(mdn_value object, size_t slots) {
    return (mdn_value *)object.bits + slots;
}

void heap_declare_stack(void *start, void *const *end);

MDN_INLINE void heap_frame_open(heap_frame *frame, heap_frame *parent, mdn_value *slots,
                                size_t count) {
    (void)frame, (void)parent, (void)slots, (void)count;
}

MDN_INLINE void heap_frame_seal(heap_frame *frame) {
    (void)frame;
}

MDN_INLINE void heap_frame_unseal(mdn_store *store, heap_frame *frame) {
    (void)store, (void)frame;
}

typedef mdn_value heap_root;

MDN_INLINE bool heap_root_open(mdn_store *store, heap_root *root, mdn_value value) {
    (void)store;
    *root = value;
    return true;
}

MDN_INLINE mdn_value heap_root_get(const heap_root *root) {
    return *root;
}

MDN_INLINE mdn_value heap_acquire(mdn_store *store, mdn_value object, size_t slot) {
    (void)store;
    return mdn_from_bits(__atomic_load_n((uintptr_t *)object.bits + slot, __ATOMIC_ACQUIRE));
}

MDN_INLINE bool heap_compare_and_swap(mdn_store *store, mdn_value object, size_t slot,
                                      mdn_value expected, mdn_value value) {
    (void)store;
    return __atomic_compare_exchange_n((uintptr_t *)object.bits + slot, &expected.bits, value.bits,
                                       false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}

/* Boehm stops threads by signals, and malloc never does. */
#define heap_root_close(store, root) ((void)0)
#define heap_attach(store, name, error) true
#define heap_detach(store) ((void)0)
#define heap_poll(store, roots) ((void)(roots))
#define heap_leave(store, roots) ((void)(roots))
#define heap_enter(store) ((void)0)

#endif
