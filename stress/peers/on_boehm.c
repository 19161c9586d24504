/* Boehm's collector with its defaults, but without interior pointers, which would pad every object,
 * and with the whole heap from the start, which spares it the collections of growing there. */
#define GC_THREADS 1

#include "stress/peers/driver.h"
#include "stress/workloads/peer_heap.h"
#include "stress/workloads/workload.h"

#include <gc/gc_mark.h>
#include <stdio.h>

typedef struct declared_stack {
    char *start;
    void *const *end;
} declared_stack;

static declared_stack stacks[WORKLOAD_THREADS_MAX];
static GC_push_other_roots_proc push_thread_stacks;

void heap_declare_stack(void *start, void *const *end) {
    static size_t count;
    static _Thread_local declared_stack *own;
    GC_alloc_lock();
    own = own ? own : &stacks[count++];
    *own = (declared_stack){start, end};
    GC_alloc_unlock();
}

/* Only the part in use is scanned, as with a real stack, and the local of a call half entered. */
static void push_roots(void) {
    for (size_t index = 0; index < WORKLOAD_THREADS_MAX; index++) {
        if (stacks[index].start) {
            GC_push_all(stacks[index].start, (char *)*stacks[index].end + sizeof(mdn_value));
        }
    }
    if (push_thread_stacks) {
        push_thread_stacks();
    }
}

bool driver_open(const driver_settings *settings, mdn_store **store, mdn_error *error) {
    (void)store;
    size_t heap_limit = settings->heap_limit;
    GC_set_all_interior_pointers(0);
    GC_INIT();
    push_thread_stacks = GC_get_push_other_roots();
    GC_set_push_other_roots(push_roots);
    if (heap_limit > GC_get_heap_size() && !GC_expand_hp(heap_limit - GC_get_heap_size())) {
        *error = heap_error(NULL);
        return false;
    }
    GC_set_max_heap_size(heap_limit);
    /* Otherwise it may give up at the limit without trying a collection. */
    GC_set_max_retries(2);
    return true;
}

void driver_print_figures(mdn_store *store) {
    (void)store;
    printf(", \"collections\": %zu, \"markers\": %d", (size_t)GC_get_gc_no(),
           GC_get_parallel() + 1);
}
