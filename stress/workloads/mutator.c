#include "stress/workloads/mutator.h"

#include "base/clock.h"

#include <sched.h>

_Noreturn void mutator_fail(mutator *self, mdn_error error) {
    self->result->error = error;
    if (self->unwind) {
        self->unwind(self, self->unwind_context);
    }
    longjmp(*self->escape, 1);
}

_Noreturn void mutator_fail_allocation(mutator *self) {
    mutator_fail(self, heap_error(self->store));
}

_Noreturn void mutator_fail_check(mutator *self, const char *claim) {
    mdn_error error = {.status = MDN_ERROR_CORRUPT};
    snprintf(error.message, sizeof error.message, "wrong result: expected that %s", claim);
    mutator_fail(self, error);
}

mdn_value mutator_new_slowly(mutator *self, heap_frame *roots, uint16_t type, size_t slots,
                             size_t bytes, const mdn_value *fields) {
    mdn_shape shape = mdn_shape_of(type, slots, bytes);
    mdn_value object = heap_try_new(self->store, mutator_shown(self, roots), shape, fields);
    if (!heap_is_object(object)) {
        mutator_fail_allocation(self);
    }
    return object;
}

size_t mutator_scaled(double scale, size_t count) {
    size_t scaled = (size_t)(scale * (double)count);
    return scaled > 0 ? scaled : 1;
}

void mutator_start_clock(mutator *self) {
    self->last_reading_ns = clock_now();
    /* However small the workload, its first tick reads the clock. */
    self->ticks = MUTATOR_TICKS_PER_READING - 1;
}

void mutator_read_clock(mutator *self) {
    uint64_t now = clock_now();
    if (now - self->last_reading_ns > self->result->slowest_step_ns) {
        self->result->slowest_step_ns = now - self->last_reading_ns;
    }
    self->last_reading_ns = now;
}

void mutator_yield(mutator *self, heap_frame *roots) {
    if (atomic_load(self->abandoned)) {
        mutator_fail(self, (mdn_error){.status = MDN_OK});
    }
    heap_leave(self->store, mutator_shown(self, roots));
    sched_yield();
    heap_enter(self->store);
}
