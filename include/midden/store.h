/* The Store: a garbage-collected heap with three operations, malloc, update and apply.
 *
 * Any call that takes `roots` may collect. After it, the only valid references are those in the
 * frames, in handles, in objects reachable from them, and the call's result.
 * An mdn_store is used by one thread at a time; threads.h lets several share its heap. */
#ifndef MDN_STORE_H
#define MDN_STORE_H

#include "object.h"

MDN_BEGIN_DECLS

/* One link of the environment stack. The caller owns it; a moving collector rewrites its slots.
 * Every slot holds a valid value, and no slot belongs to two frames of one chain. */
typedef struct mdn_frame {
    struct mdn_frame *parent;
    mdn_value *slots;
    size_t count;
    uintptr_t seal; /* the Store's; zero while the frame is open */
} mdn_frame;

/* What the inline paths need. Hosts touch none of it. */
typedef struct mdn_store {
    char *cursor;
    char *limit;
    uint64_t barrier_mask;
    mdn_frame *watermark;
    uintptr_t attention;
    uint64_t quiet_mask;
} mdn_store;

typedef struct mdn_collector mdn_collector;

/* Start from mdn_store_defaults(); zero means the default everywhere. */
typedef struct mdn_store_options {
    size_t size;                 /* of this struct, so that it can grow */
    const char *collector;       /* a built-in name, or the path of a plug-in */
    const mdn_collector *custom; /* a collector linked into the host, used instead */
    size_t heap_limit;           /* default: follow the live size, up to half of memory */
    size_t max_objects;          /* at most this many objects at once */
    size_t stress;               /* collect at every Nth allocation, and poison what is freed */
    uint64_t pause_target_ns;    /* for collectors that can keep one; each has its default */
    uint64_t verify;             /* nonzero: check the heap around each collection */
    size_t gc_threads;           /* at most this many work for the collector; 1 starts none */
    uint64_t conservative;       /* nonzero: stacks and registers are roots too; see threads.h */
    uint64_t seed;   /* nonzero: runs repeat exactly, with the collector's timing drawn from this */
    size_t capacity; /* for tests: the collector's stacks, queues and steps are about this small */
} mdn_store_options;

/* As a pause target: throughput alone. */
#define MDN_PAUSE_TARGET_OFF UINT64_MAX

typedef enum mdn_status {
    MDN_OK = 0,
    MDN_ERROR_PROGRAM = 1, /* an error in an interpreted program */
    MDN_ERROR_USAGE = 2,
    MDN_ERROR_MEMORY = 3,
    MDN_ERROR_CORRUPT = 4 /* the verifier failed; the store refuses all further allocation */
} mdn_status;

typedef struct mdn_error {
    mdn_status status;
    char message[508];
} mdn_error;

MDN_INLINE mdn_store_options mdn_store_defaults(void) {
    mdn_store_options options = {sizeof(mdn_store_options), NULL, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    return options;
}

/* Returns NULL on failure and says why in `error`. Both arguments may be NULL. */
MDN_API mdn_store *mdn_store_create(const mdn_store_options *options, mdn_error *error);
MDN_API void mdn_store_destroy(mdn_store *store);
#ifdef MDN_CHECKED
#define mdn_store_create(...) mdn_checked_create(__VA_ARGS__, MDN_CHECKED_REPORT)
#endif

/* Why the latest failed call on this store failed. */
MDN_API const mdn_error *mdn_store_error(const mdn_store *store);

/* Runs a full collection. */
MDN_API mdn_status mdn_store_collect(mdn_store *store, mdn_frame *roots);

/* For a host with nothing to do: collects for about `budget_ns` at most, so that the program is
 * paused less later. Returns whether another call would find more to do. */
MDN_API bool mdn_store_idle(mdn_store *store, mdn_frame *roots, uint64_t budget_ns);

/* The slow halves of the inline functions below; not for direct use. */
MDN_API mdn_value mdn_store_malloc_slow(mdn_store *store, mdn_frame *roots, uint16_t type,
                                        size_t slots, size_t bytes, const mdn_value *fields);
MDN_API void mdn_store_update_slow(mdn_store *store, mdn_value object, size_t slot,
                                   mdn_value value);
MDN_API void mdn_frame_unseal_slow(mdn_store *store, mdn_frame *frame);
MDN_API void mdn_store_poll_slow(mdn_store *store, mdn_frame *roots);

/* For long loops that do not allocate: collects if another thread is waiting to, or if external or
 * unmeasured bytes call for it. Otherwise it is one load. */
MDN_INLINE void mdn_store_poll(mdn_store *store, mdn_frame *roots) {
    if (MDN_IF_CHECKED(true, MDN_UNLIKELY(__atomic_load_n(&store->attention, __ATOMIC_RELAXED)))) {
        mdn_store_poll_slow(store, roots);
    }
}

enum { MDN_INLINE_OBJECT_MAX = 2048, MDN_INLINE_FIELDS_MAX = 4, MDN_PREFETCH_BYTES = 512 };

/* The fast half of malloc: never collects, and returns MDN_NONE when malloc is needed. For hosts
 * that must save state before their roots are valid. */
MDN_INLINE mdn_value mdn_store_try_malloc(mdn_store *store, mdn_shape shape,
                                          const mdn_value *fields) {
#ifdef MDN_CHECKED
    return MDN_NONE;
#endif
    size_t size = mdn_shape_size(shape);
    uintptr_t start = (uintptr_t)store->cursor;
    if (MDN_UNLIKELY((shape.slots | shape.bytes) > MDN_INLINE_OBJECT_MAX * 2 - 1 ||
                     size > MDN_INLINE_OBJECT_MAX || start + size > (uintptr_t)store->limit)) {
        return MDN_NONE;
    }
    uint64_t *header = (uint64_t *)start;
    store->cursor = (char *)(start + size);
    __builtin_prefetch((const void *)(start + MDN_PREFETCH_BYTES), 1);
    *header = mdn_shape_header(shape);
    /* Left a loop, a few fields would go through the stack and stall on their way back. */
#pragma GCC unroll 4
    for (size_t slot = 0; slot < shape.slots; slot++) {
        ((mdn_value *)(header + 1))[slot] = fields ? fields[slot] : MDN_NONE;
    }
    if (!mdn_is_ref(mdn_object_at(header))) {
        __builtin_unreachable(); /* spares the caller's test for failure */
    }
    return mdn_object_at(header);
}

/* Returns a new object whose slots are copied from `fields`, or are MDN_NONE if that is NULL. The
 * fields are kept alive meanwhile, but the array itself is not rewritten. Raw bytes start
 * unspecified. Out of memory returns MDN_NONE and leaves the store usable. */
MDN_INLINE mdn_value mdn_store_malloc(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                      const mdn_value *fields) {
    mdn_value object = mdn_store_try_malloc(store, shape, fields);
    if (MDN_LIKELY(mdn_is_ref(object))) {
        return object;
    }
    /* A copy that only this path makes lets the caller's few fields stay in registers. */
    mdn_value copy[MDN_INLINE_FIELDS_MAX];
    if (__builtin_constant_p(shape.slots) && shape.slots > 0 &&
        shape.slots <= MDN_INLINE_FIELDS_MAX && fields) {
#pragma GCC unroll 4
        for (size_t slot = 0; slot < shape.slots; slot++) {
            copy[slot] = fields[slot];
        }
        return mdn_store_malloc_slow(store, roots, shape.type, shape.slots, shape.bytes, copy);
    }
    return mdn_store_malloc_slow(store, roots, shape.type, shape.slots, shape.bytes, fields);
}

/* Writes a slot. This is the only write barrier. It never collects and never fails. */
MDN_INLINE void mdn_store_update(mdn_store *store, mdn_value object, size_t slot, mdn_value value) {
#ifdef MDN_CHECKED
    mdn_store_update_slow(store, object, slot, value);
    return;
#endif
    mdn_value *place = (mdn_value *)(mdn_header(object) + 1) + slot;
    if (MDN_UNLIKELY(*mdn_header(object) & store->barrier_mask) &&
        (mdn_is_ref(value) || mdn_is_ref(MDN_SLOT_READ(place)))) {
        mdn_store_update_slow(store, object, slot, value);
    } else {
        MDN_SLOT_WRITE(place, value);
    }
}

/* Reads a slot. */
MDN_INLINE mdn_value mdn_store_apply(const mdn_store *store, mdn_value object, size_t slot) {
    (void)store;
    return MDN_IF_CHECKED(mdn_checked_apply(object, slot), MDN_SLOT_READ(&mdn_slots(object)[slot]));
}

/* Like an update of each slot, with one barrier for all. The ranges may overlap. They never
 * collect, and fail with MDN_ERROR_USAGE if a range does not lie within its object. */
MDN_API mdn_status mdn_store_copy(mdn_store *store, mdn_value to, size_t to_slot, mdn_value from,
                                  size_t from_slot, size_t count);
MDN_API mdn_status mdn_store_fill(mdn_store *store, mdn_value object, size_t first, size_t count,
                                  mdn_value value);

/* Like malloc, for an object of the same type with as many of its slots and raw bytes as fit.
 * Further slots are MDN_NONE, and further bytes zero. Not for an ephemeron. */
MDN_API mdn_value mdn_store_clone(mdn_store *store, mdn_frame *roots, mdn_value object,
                                  size_t slots, size_t bytes);

/* Like malloc, with `fill` in every slot. */
MDN_API mdn_value mdn_store_malloc_filled(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                          mdn_value fill);

/* Like malloc, for an object that never moves. It is still freed once unreachable. */
MDN_API mdn_value mdn_store_malloc_pinned(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                          const mdn_value *fields);

/* Like malloc_pinned, with the raw bytes aligned to a power of two up to 64. */
MDN_API mdn_value mdn_store_malloc_aligned(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                           const mdn_value *fields, size_t alignment);

/* An object outside the measured heap, for builtins, code and literals. It never moves, lives as
 * long as the store, and its slots are roots. Making one never collects. */
MDN_API mdn_value mdn_store_malloc_static(mdn_store *store, mdn_shape shape,
                                          const mdn_value *fields);

/* Like a static object, but traced, and freed once unreachable. Its bytes bring on collections as
 * external ones do. */
MDN_API mdn_value mdn_store_malloc_unmeasured(mdn_store *store, mdn_shape shape,
                                              const mdn_value *fields);

MDN_INLINE mdn_frame mdn_frame_of(mdn_frame *parent, mdn_value *slots, size_t count) {
    mdn_frame frame = {parent, slots, count, 0};
    return frame;
}

/* Promises that the host neither reads nor writes the frame until it unseals it. Collectors then
 * scan it once instead of at every collection, and may do so in slices, which keeps deep recursion
 * linear and pauses short. Seal the newest frame before a call and unseal it after: frames are
 * unsealed in the reverse order of sealing, and before they leave the chain. */
MDN_INLINE void mdn_frame_seal(mdn_frame *frame) {
    /* The seal links to the nearest open ancestor, so a walk can skip a sealed run in one step. */
    mdn_frame *parent = frame->parent;
    frame->seal = parent && parent->seal ? parent->seal : (uintptr_t)parent | 1;
}

MDN_INLINE void mdn_frame_unseal(mdn_store *store, mdn_frame *frame) {
    if (MDN_UNLIKELY(frame == store->watermark)) {
        mdn_frame_unseal_slow(store, frame);
    }
    frame->seal = 0;
}

/* A root that outlives any frame. Read and write `value` directly. */
typedef struct mdn_handle {
    mdn_value value;
} mdn_handle;

/* Returns NULL when out of memory. Never collects. */
MDN_API mdn_handle *mdn_handle_create(mdn_store *store, mdn_value value);
MDN_API void mdn_handle_destroy(mdn_store *store, mdn_handle *handle);

MDN_END_DECLS

#endif
