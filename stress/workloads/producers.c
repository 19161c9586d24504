/* Threads in a circle, each of which produces messages for the next and consumes those of the one
 * before. Every object is made by one thread and dies in another. One thread feeds itself. */
#include "stress/workloads/list.h"

enum { QUEUE_SLOTS = 65536, MESSAGE_PAIRS = 16, LAPS = 40 };
enum { INBOX, OUTBOX, MESSAGE, PLACES };

static size_t queue_slots(double scale) {
    return 2 * mutator_scaled(scale, QUEUE_SLOTS / 2);
}

/* A thread sends half a queue of messages more than it has received. */
static size_t peak_live_bytes(double scale) {
    size_t slots = queue_slots(scale);
    return mdn_shape_size(mutator_table_shape(1)) + mdn_shape_size(mutator_table_shape(slots)) +
           (slots / 2 + 1) * MESSAGE_PAIRS * mdn_shape_size(MUTATOR_PAIR);
}

static mdn_value make_queues(mutator *self) {
    mdn_value queues[] = {mutator_new(self, NULL, mutator_table_shape(self->threads), NULL)};
    heap_frame *roots = HEAP_ROOTS(NULL, queues);
    for (size_t thread = 0; thread < self->threads; thread++) {
        mdn_value queue =
            mutator_new(self, roots, mutator_table_shape(queue_slots(self->scale)), NULL);
        heap_set(self->store, queues[0], thread, queue);
    }
    return queues[0];
}

static void wait_a_moment(mutator *self, heap_frame *roots) {
    mutator_yield(self, roots);
    mutator_read_clock(self);
}

static void produce(mutator *self, heap_frame *roots, mdn_value *places, size_t number,
                    size_t slot) {
    places[MESSAGE] = list_make(self, roots, number, MESSAGE_PAIRS);
    while (!heap_compare_and_swap(self->store, places[OUTBOX], slot, MDN_NONE, places[MESSAGE])) {
        wait_a_moment(self, roots);
    }
    places[MESSAGE] = MDN_NONE;
}

static void consume(mutator *self, heap_frame *roots, const mdn_value *places, size_t number,
                    size_t slot) {
    mdn_value message;
    while (!heap_is_object(message = heap_acquire(self->store, places[INBOX], slot))) {
        wait_a_moment(self, roots);
    }
    mutator_check(self, heap_compare_and_swap(self->store, places[INBOX], slot, message, MDN_NONE),
                  "a message stays in its queue until it is taken");
    list_check(self, message, number, MESSAGE_PAIRS);
    list_drop(self, message);
    mutator_poll(self, roots);
}

static void run(mutator *self) {
    size_t slots = queue_slots(self->scale);
    size_t total = LAPS * slots;
    size_t lag = slots / 2;
    mdn_value queues = heap_root_get(self->shared);
    mdn_value places[PLACES] = {[INBOX] = heap_get(queues, self->thread),
                                [OUTBOX] = heap_get(queues, (self->thread + 1) % self->threads),
                                [MESSAGE] = MDN_NONE};
    heap_frame *roots = HEAP_ROOTS(NULL, places);
    mutator_start_clock(self);
    for (size_t step = 0; step < total + lag; step++) {
        if (step < total) {
            produce(self, roots, places, step, step % slots);
        }
        if (step >= lag) {
            consume(self, roots, places, step - lag, (step - lag) % slots);
        }
    }
    fprintf(self->out, "sent and received %zu messages through queues of %zu\n", total, slots);
}

const workload producers_workload = {
    .name = "producers",
    .summary = "threads that pass messages to each other through queues; see --threads",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
    .make_shared = make_queues,
};
