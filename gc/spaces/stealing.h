/* Work stealing, for any trace that keeps a stack of objects and runs while the program is stopped.
 *
 * Each worker's stack is its own. When another is idle, it sets every other entry out on a shelf,
 * from which the first to come steals them. The calling thread leads: it starts with all the work,
 * and the trace is over when no worker is active and the shelf is bare. So a helper that wakes late
 * delays nothing, and a trace that never fans out, such as of one list, wakes none.
 *
 * A worker that is alone needs no atomic operations, since only its own offer can end that. The
 * shelf's lock orders what one worker did before what the next does. */
#ifndef GC_SPACES_STEALING_H
#define GC_SPACES_STEALING_H

#include "base/spin_lock.h"
#include "gc/spaces/crew.h"

enum { SHELF_ENTRIES = 512, HELPER_STACK_ENTRIES = 8192, STACK_SPARE_ENTRIES = 16 };

typedef struct work_stack {
    mdn_value *items; /* has STACK_SPARE_ENTRIES beyond its capacity */
    size_t depth;
    size_t capacity;
} work_stack;

/* Empties the stack, calling stealing_offer now and then. */
typedef void stealing_work(void *context, work_stack *stack);

/* Starts zeroed but for `helpers`. */
typedef struct stealing {
    crew *helpers;
    task *tasks;
    size_t task_count;
    stealing_work *work;
    void *context;
    spin_lock lock;
    bool has_offered; /* since the last stealing_finish */
    size_t busy;      /* entries on the shelf, plus active workers, less one */
    size_t shelved;
    mdn_value shelf[SHELF_ENTRIES];
} stealing;

/* For the leader, before it offers anything. */
static inline void stealing_prepare(stealing *pool, stealing_work *work, void *context) {
    pool->work = work;
    pool->context = context;
}

static inline bool stealing_is_alone(const stealing *pool) {
    return __atomic_load_n(&pool->busy, __ATOMIC_ACQUIRE) == 0;
}

/* Shelves part of the stack if that is likely to pay. */
void stealing_offer(stealing *pool, work_stack *stack, bool leads);

/* For the leader, with its stack empty: works along until all is done.
 * Returns whether they had been asked at all. */
bool stealing_finish(stealing *pool, work_stack *stack);

/* After the crew has ended. */
void stealing_destroy(stealing *pool);

#endif
