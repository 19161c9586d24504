/* Boehm's collector with its defaults, but without interior pointers, which would pad every object,
 * and with the whole heap from the start, which spares it the collections of growing there. */
#include "stress/peers/driver.h"
#include "stress/workloads/peer_heap.h"

#include <gc/gc_mark.h>
#include <stdio.h>

static void *stack_start;
static void *const *stack_end;
static GC_push_other_roots_proc push_thread_stacks;

void heap_declare_stack(void *start, void *const *end) {
    stack_start = start;
    stack_end = end;
}

/* Only the part in use is scanned, as with a real stack. */
static void push_roots(void) {
    if (stack_start) {
        GC_push_all(stack_start, *stack_end);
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
    printf(", \"collections\": %zu", (size_t)GC_get_gc_no());
}
