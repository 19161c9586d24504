#include "gc/spaces/stealing.h"

#include "base/clock.h"
#include "base/units.h"

#include <stdlib.h>
#include <string.h>

/* How long a helper looks for more before it goes back to sleep. */
#define PATIENCE_NS 100000

static size_t read_count(const size_t *count) {
    return __atomic_load_n(count, __ATOMIC_ACQUIRE);
}

static void add_to_count(size_t *count, ptrdiff_t amount) {
    __atomic_fetch_add(count, (size_t)amount, __ATOMIC_ACQ_REL);
}

/* Makes the caller, whose stack is empty, an active worker if there is anything to steal. */
static bool steal(stealing *pool, work_stack *stack) {
    if (read_count(&pool->shelved) == 0) {
        return false;
    }
    spin_acquire(&pool->lock);
    size_t count = stack->depth = size_min(read_count(&pool->shelved), stack->capacity);
    if (count > 0) {
        add_to_count(&pool->busy, 1 - (ptrdiff_t)count);
        add_to_count(&pool->shelved, -(ptrdiff_t)count);
        memcpy(stack->items, pool->shelf + read_count(&pool->shelved), count * sizeof(mdn_value));
    }
    spin_release(&pool->lock);
    return count > 0;
}

static bool help(void *context) {
    stealing *pool = context;
    mdn_store *store = pool->helpers->store;
    mdn_value items[HELPER_STACK_ENTRIES + STACK_SPARE_ENTRIES];
    work_stack stack = {items, 0,
                        size_min(HELPER_STACK_ENTRIES, mdn_gc_conditions(store)->capacity)};
    unsigned turns = 0;
    for (uint64_t idle_since = clock_now(); __atomic_load_n(&pool->has_offered, __ATOMIC_RELAXED) &&
                                            clock_now() - idle_since < PATIENCE_NS;
         spin_wait(&turns)) {
        if (steal(pool, &stack)) {
            mdn_gc_count(store, 0, 1);
            pool->work(pool->context, &stack);
            add_to_count(&pool->busy, -1);
            idle_since = clock_now();
        }
    }
    return false;
}

static void call_helper(stealing *pool) {
    for (size_t index = 0; index < pool->task_count; index++) {
        if (task_is_idle(&pool->tasks[index])) {
            crew_post(pool->helpers, &pool->tasks[index]);
            return;
        }
    }
}

static bool make_tasks(stealing *pool) {
    size_t count = crew_size(pool->helpers);
    if (!pool->tasks && count > 0 && (pool->tasks = calloc(count, sizeof(task)))) {
        pool->task_count = count;
        for (size_t index = 0; index < count; index++) {
            pool->tasks[index] = (task){.run = help, .context = pool};
        }
    }
    return pool->task_count > 0;
}

void stealing_offer(stealing *pool, work_stack *stack, bool leads) {
    enum { DEPTH_MIN = 4 };
    if (read_count(&pool->shelved) > 0) {
        if (leads) {
            call_helper(pool);
        }
        return;
    }
    if (stack->depth < DEPTH_MIN || (leads && !make_tasks(pool)) ||
        read_count(&pool->busy) >= pool->task_count) {
        return;
    }
    spin_acquire(&pool->lock);
    size_t count = read_count(&pool->shelved) > 0 ? 0 : size_min(stack->depth / 2, SHELF_ENTRIES);
    mdn_value *top = stack->items + stack->depth - 2 * count;
    for (size_t index = 0; index < count; index++) {
        pool->shelf[index] = top[2 * index];
        top[index] = top[2 * index + 1];
    }
    stack->depth -= count;
    add_to_count(&pool->busy, (ptrdiff_t)count);
    add_to_count(&pool->shelved, (ptrdiff_t)count);
    spin_release(&pool->lock);
    if (leads) {
        __atomic_store_n(&pool->has_offered, true, __ATOMIC_RELAXED);
        call_helper(pool);
    }
}

bool stealing_finish(stealing *pool, work_stack *stack) {
    if (!pool->has_offered) {
        return false;
    }
    add_to_count(&pool->busy, -1);
    for (unsigned turns = 0; read_count(&pool->busy) != SIZE_MAX; spin_wait(&turns)) {
        if (steal(pool, stack)) {
            pool->work(pool->context, stack);
            add_to_count(&pool->busy, -1);
        }
    }
    add_to_count(&pool->busy, 1);
    __atomic_store_n(&pool->has_offered, false, __ATOMIC_RELAXED);
    return true;
}

void stealing_destroy(stealing *pool) {
    free(pool->tasks);
}
