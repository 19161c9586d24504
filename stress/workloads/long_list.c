/* One list holds all the data, so tracing it can be neither split nor prefetched. It is a queue,
 * which grows at one end and is eaten at the other, and now and then it is reversed in place. */
#include "stress/workloads/list.h"

enum { LENGTH = 4000000, LAPS = 3 };
enum { HEAD, TAIL, ENDS };

static size_t peak_live_bytes(double scale) {
    return 2 * (mutator_scaled(scale, LENGTH) + 1) * mdn_shape_size(MUTATOR_PAIR);
}

MDN_INLINE mdn_value make_link(mutator *self, heap_frame *roots, size_t number) {
    return list_cons(self, roots, list_make(self, roots, number, 1), MDN_NONE);
}

/* Cuts the link off, as a queue must if one stale pointer is not to keep all its successors. */
MDN_INLINE mdn_value remove_link(mutator *self, mdn_value link, size_t number) {
    mdn_value rest = heap_get(link, LIST_REST);
    list_check(self, heap_get(link, LIST_ITEM), number, 1);
    heap_set(self->store, link, LIST_REST, MDN_NONE);
    heap_free(heap_get(link, LIST_ITEM));
    heap_free(link);
    return rest;
}

static mdn_value reverse_in_place(mutator *self, heap_frame *parent, mdn_value list) {
    enum { AHEAD, REVERSED };
    mdn_value parts[] = {[AHEAD] = list, [REVERSED] = MDN_NONE};
    heap_frame *roots = HEAP_ROOTS(parent, parts);
    while (heap_is_object(parts[AHEAD])) {
        mdn_value link = parts[AHEAD];
        parts[AHEAD] = heap_get(link, LIST_REST);
        heap_set(self->store, link, LIST_REST, parts[REVERSED]);
        parts[REVERSED] = link;
        mutator_tick(self);
        mutator_poll(self, roots);
    }
    return parts[REVERSED];
}

static void run(mutator *self) {
    size_t length = mutator_scaled(self->scale, LENGTH);
    size_t total = (1 + LAPS) * length;
    mutator_start_clock(self);
    mdn_value first = make_link(self, NULL, 0);
    mdn_value ends[ENDS] = {first, first};
    heap_frame *roots = HEAP_ROOTS(NULL, ends);
    for (size_t number = 1, lap_end = 2 * length; number < total; number++) {
        mdn_value link = make_link(self, roots, number);
        heap_set(self->store, ends[TAIL], LIST_REST, link);
        ends[TAIL] = link;
        if (number >= length) {
            ends[HEAD] = remove_link(self, ends[HEAD], number - length);
        }
        if (number == lap_end) {
            reverse_in_place(self, roots, reverse_in_place(self, roots, ends[HEAD]));
            lap_end += length;
        }
    }
    for (size_t number = total - length; number < total; number++) {
        mutator_poll(self, roots);
        ends[HEAD] = remove_link(self, ends[HEAD], number);
    }
    fprintf(self->out, "passed %zu items through a list of %zu\n", total, length);
}

const workload long_list_workload = {
    .name = "long-list",
    .summary = "one list of four million items, used as a queue",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
