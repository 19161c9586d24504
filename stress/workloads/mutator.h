/* What a running workload has at hand. A failure leaves by longjmp, so no workload tests for it. */
#ifndef STRESS_WORKLOADS_MUTATOR_H
#define STRESS_WORKLOADS_MUTATOR_H

#include "stress/workloads/heap.h"
#include "stress/workloads/workload.h"

#include <setjmp.h>
#include <stdatomic.h>
#include <string.h>

enum {
    WORKLOAD_NODE = 1,
    WORKLOAD_TABLE,
    WORKLOAD_DOUBLES,
    WORKLOAD_MESSAGE,
    WORKLOAD_ENTRY,
    WORKLOAD_VERTEX,
    WORKLOAD_PAIR,
    WORKLOAD_LINK,
    WORKLOAD_BUFFER,
    WORKLOAD_TERM,
    WORKLOAD_RECORD,
    WORKLOAD_WEAK_ENTRY
};

enum { MUTATOR_TICKS_PER_READING = 512 };

#define MUTATOR_PAIR mdn_shape_of(WORKLOAD_PAIR, 2, 0)

struct mutator {
    mdn_store *store; /* NULL on a peer */
    double scale;
    const workload *chosen;
    size_t thread; /* from 0 */
    size_t threads;
    heap_root *shared;
    atomic_bool *abandoned; /* a thread has failed, so none may wait for another */
    bool hides_frames;
    uint64_t random;
    uint32_t ticks;
    uint64_t last_reading_ns;
    FILE *out;
    workload_result *result;
    jmp_buf *escape;
    /* For a workload that must tidy up before a failure unwinds it. */
    void (*unwind)(mutator *self, void *context);
    void *unwind_context;
};

_Noreturn void mutator_fail(mutator *self, mdn_error error);
_Noreturn void mutator_fail_allocation(mutator *self);
_Noreturn void mutator_fail_check(mutator *self, const char *claim);

/* `count` times the scale, and at least 1. */
size_t mutator_scaled(double scale, size_t count);

/* The result's slowest step is the longest gap between two readings since the clock was started. */
void mutator_start_clock(mutator *self);
void mutator_read_clock(mutator *self);

/* Called for each object that is made, read or freed, so that the readings are microseconds apart
 * and cost next to nothing. */
MDN_INLINE void mutator_tick(mutator *self) {
    if (MDN_UNLIKELY(++self->ticks % MUTATOR_TICKS_PER_READING == 0)) {
        mutator_read_clock(self);
    }
}

MDN_INLINE size_t mutator_number(mdn_value object, size_t slot) {
    return (size_t)mdn_to_int(heap_get(object, slot));
}

MDN_INLINE void mutator_check(mutator *self, bool holds, const char *claim) {
    if (MDN_UNLIKELY(!holds)) {
        mutator_fail_check(self, claim);
    }
}

MDN_INLINE heap_frame *mutator_shown(const mutator *self, heap_frame *roots) {
    return self->hides_frames ? NULL : roots;
}

/* For a loop that does not allocate, so that it keeps no other thread waiting. May collect. */
MDN_INLINE void mutator_poll(mutator *self, heap_frame *roots) {
    heap_poll(self->store, mutator_shown(self, roots));
}

/* Lets other threads run, or leaves the workload if one of them has failed. May collect. */
void mutator_yield(mutator *self, heap_frame *roots);

mdn_value mutator_new_slowly(mutator *self, heap_frame *roots, uint16_t type, size_t slots,
                             size_t bytes, const mdn_value *fields);

/* `fields` is NULL, or has at most MDN_INLINE_FIELDS_MAX values. */
MDN_INLINE mdn_value mutator_new(mutator *self, heap_frame *roots, mdn_shape shape,
                                 const mdn_value *fields) {
    mdn_value object = heap_try_new_quickly(self->store, shape, fields);
    if (MDN_LIKELY(heap_is_object(object))) {
        return object;
    }
    /* As in mdn_store_malloc, the copy lets the caller's fields stay in registers. */
    mdn_value copy[MDN_INLINE_FIELDS_MAX];
    size_t count = fields ? shape.slots : 0;
#pragma GCC unroll 4
    for (size_t slot = 0; slot < count; slot++) {
        copy[slot] = fields[slot];
    }
    return mutator_new_slowly(self, roots, shape.type, shape.slots, shape.bytes,
                              fields ? copy : NULL);
}

MDN_INLINE mdn_shape mutator_table_shape(size_t slots) {
    return mdn_shape_of(WORKLOAD_TABLE, slots, 0);
}

/* A number below `bound`, which is at most 2^32, from Knuth's MMIX generator. */
MDN_INLINE size_t mutator_random(mutator *self, size_t bound) {
    self->random = self->random * 6364136223846793005U + 1442695040888963407U;
    return (self->random >> 32) * bound >> 32;
}

/* Writes all of at least 16 raw bytes, with `stamp` at both ends for mutator_is_stamped. */
MDN_INLINE void mutator_stamp(void *bytes, size_t count, uint64_t stamp) {
    /* With the count hidden, the compiler calls the C library instead of a slow `rep stos`. */
    __asm__("" : "+r"(count));
    memset(bytes, (int)(stamp & 0xff), count);
    memcpy(bytes, &stamp, sizeof stamp);
    memcpy((char *)bytes + count - sizeof stamp, &stamp, sizeof stamp);
}

MDN_INLINE bool mutator_is_stamped(const void *bytes, size_t count, uint64_t stamp) {
    return memcmp(bytes, &stamp, sizeof stamp) == 0 &&
           memcmp((const char *)bytes + count - sizeof stamp, &stamp, sizeof stamp) == 0;
}

#endif
