/* What the files of the Store do for each other. All of it needs the heap's lock. */
#ifndef GC_STORE_HEAP_H
#define GC_STORE_HEAP_H

#include "gc/store/lock.h"

/* Beyond this, sizes would overflow, and no machine has the addresses. */
#define HEAP_BYTES_MAX ((size_t)1 << 44)

static inline bool shape_is_possible(mdn_shape shape) {
    return (shape.slots | shape.bytes) < HEAP_BYTES_MAX;
}

static inline mdn_store *heap_store(heap *owner) {
    return &owner->first.store;
}

static inline bool heap_has(const heap *owner, uint64_t trait) {
    return (owner->collector.traits & trait) != 0;
}

/* The collector decides when cycles run, and sweeps and gives memory back in its own time. */
static inline bool heap_is_paced(const heap *owner) {
    return heap_has(owner, MDN_TRAIT_INCREMENTAL) && owner->collector.step &&
           owner->conditions.pause_target_ns != MDN_PAUSE_TARGET_OFF;
}

static inline fixed_space *heap_space_of(heap *owner, mdn_value fixed_object) {
    return *mdn_header(fixed_object) & MDN_HEADER_UNMEASURED ? &owner->unmeasured : &owner->fixed;
}

static inline size_t buffer_room(mdn_buffer buffer) {
    return (uintptr_t)buffer.limit - (uintptr_t)buffer.cursor;
}

/* buffers.c: each thread bumps through its own part of the collector's one buffer. */

/* Takes account of what the inline path has allocated. */
static inline void buffer_count(mutator *self) {
    self->heap->conditions.allocated_bytes +=
        self->uncounted_bytes + (uintptr_t)self->store.cursor - (uintptr_t)self->counted;
    self->uncounted_bytes = 0;
    self->counted = self->store.cursor;
}

/* Lets the inline path use the thread's buffer, as far as no allocation in it must be seen. */
void buffer_publish(mutator *self);

/* Room for one object; the collector may replace its buffer. */
void *buffer_ask_collector(heap *owner, size_t bytes);

/* Replaces the thread's buffer, which is empty, by more of the collector's. */
void buffer_take(mutator *self);

/* With several threads, gets this one more buffers in the same turn of the lock. */
void buffer_take_spares(mutator *self);

/* Goes on to the next of those, without the lock, unless the Store wants to see an allocation. */
bool buffer_use_spare(mutator *self);

/* Empties the thread's buffer: back into the collector's if it can, else by filling it. */
void buffer_give_back(mutator *self);
void buffer_fill(const heap *owner, mdn_buffer buffer);

/* The collector's buffer, about to be shown to it. */
static inline mdn_buffer *buffer_lend(heap *owner) {
    owner->buffer_turn++;
    return &owner->buffer;
}

/* collect.c */

/* Collects with the threads' roots as they stand, and returns whether it was the whole heap. */
bool heap_collect(mutator *self, mdn_effort effort, mdn_cause cause, size_t wanted_bytes);

/* Does what the collector has asked for, and what memory outside the heap calls for. */
void heap_serve_requests(mutator *self);

/* Beside those of mdn_request. */
enum { REQUEST_FOR_OUTSIDE = 4 };

size_t heap_processors(heap *owner);

/* budget.c: collections happen when the target is reached. With a limit from the host the target is
 * that limit; without, it follows the live size. */

void budget_init(heap *owner);

/* Sets the target after a collection of the whole heap. */
void budget_resize(heap *owner, const mdn_collection *collection);

/* Raises the target enough for an object of `bytes`; false if it is at the limit already. */
bool budget_grow(heap *owner, size_t bytes);

/* outside.c: external and unmeasured bytes. */

/* Sets `urged` after such bytes have gone, or the whole heap has been collected. */
void outside_reckon(heap *owner);

/* Takes what a whole trace has left, and was there when it began, to be live. */
void outside_note_traced(heap *owner);

/* Whether there are so many that the program must wait for a full collection. */
bool outside_is_excessive(const heap *owner);

/* Drops the bytes of an object that does not survive. The context is an outside_sweep. */
typedef struct outside_sweep {
    heap *owner;
    const mdn_tracer *tracer;
} outside_sweep;
table_judge outside_judge;

/* roots.c */

/* Notes that a collection has seen all roots and weak entries as they are now. */
void roots_settle(heap *owner);
void roots_settle_tables(heap *owner);

/* Of the fixed objects, so that no marks are left over from the last trace. */
void roots_finish_sweeping(heap *owner);

void roots_begin_snapshot(heap *owner);

/* Visits more of the snapshot's roots. Returns true if it found none left. */
bool roots_visit_some(heap *owner, ptrdiff_t *steps);
void roots_end_snapshot(heap *owner);

/* Shows the collector what the host now holds. A slot visitor whose context is the heap. */
void roots_reveal(void *owner, mdn_value *slot);

/* held_frames.c: for a collector that has `hold`. */

/* Hands it the frames that have been sealed since the last collection. */
void held_frames_update(heap *owner, mdn_effort effort);

/* Takes back the watermark's frame and a few below it, or all of them, which leaves no watermark.
 */
void held_frames_drop_batch(mutator *thread);
void held_frames_drop_all(mutator *thread);

/* update.c: gives every thread the barrier that the collector and the snapshot need. */
void barrier_publish(heap *owner);

/* conservative.c */

void stack_note_top(mutator *self);

/* Puts the thread's registers into the calling function's frame, where a collection will find them
 * for as long as that function runs. */
#define NOTE_STACK(self)                                                                           \
    do {                                                                                           \
        __builtin_unwind_init();                                                                   \
        if ((self)->heap->conditions.conservative) {                                               \
            stack_note_top(self);                                                                  \
        }                                                                                          \
    } while (0)

/* For a thread that runs on while it counts as stopped. */
void stack_copy(mutator *self);

/* tracing.c */

mdn_tracer tracing_extend(whole_tracer *whole);

/* Of the fixed objects, after a whole trace. */
void tracing_begin_sweep(heap *owner);

/* What the trace has reached so far, or else the bytes of the queued objects themselves. */
size_t tracing_progress(heap *owner);

/* Keeps an entry if its object survives. The context is a tracer. */
table_judge tracing_judge;

/* Visits every reference in the weak tables. */
void tracing_visit_weak(heap *owner, mdn_slot_visitor *visit, void *context);

/* snapshot.c: whether the host may have a value that it reached weakly, which then stays alive. */
bool snapshot_lets_out(heap *owner, mdn_value value);

/* weak.c */

/* As mdn_store_find, but without keeping the object alive: only to compare its address. */
mdn_value weak_peek(heap *owner, uint64_t identity);

/* events.c */

/* Calls one callback of every listener that has it. */
#define EVENTS_NOTIFY(owner, callback, ...)                                                        \
    for (size_t index_ = 0; index_ < (owner)->events.subscriptions.count; index_++) {              \
        const mdn_listener *listener_ = &(owner)->events.subscriptions.items[index_].listener;     \
        if (listener_->callback) {                                                                 \
            listener_->callback(listener_->context, ##__VA_ARGS__);                                \
        }                                                                                          \
    }

void events_init(heap *owner);

/* Nanoseconds since the store was made. */
uint64_t events_now(const event_source *events);

/* Tells the listeners whose next sample has come about a new object. */
void events_sample(heap *owner, mdn_value object);

#endif
