/* Lists of pairs, for workloads that keep a clock. */
#ifndef STRESS_WORKLOADS_LIST_H
#define STRESS_WORKLOADS_LIST_H

#include "stress/workloads/mutator.h"

enum { LIST_ITEM, LIST_REST };

MDN_INLINE mdn_value list_cons(mutator *self, heap_frame *roots, mdn_value item, mdn_value rest) {
    mutator_tick(self);
    return mutator_new(self, roots, MUTATOR_PAIR, (mdn_value[]){item, rest});
}

/* The numbers from `first` on. */
MDN_INLINE mdn_value list_make(mutator *self, heap_frame *roots, size_t first, size_t length) {
    mdn_value list = MDN_NONE;
    for (size_t index = length; index-- > 0;) {
        list = list_cons(self, roots, mdn_from_int((intptr_t)(first + index)), list);
    }
    return list;
}

MDN_INLINE void list_check(mutator *self, mdn_value list, size_t first, size_t length) {
    size_t index = 0;
    for (; heap_is_object(list) && mutator_number(list, LIST_ITEM) == first + index; index++) {
        mutator_tick(self);
        list = heap_get(list, LIST_REST);
    }
    mutator_check(self, index == length && !heap_is_object(list), "a list keeps its numbers");
}

/* Frees the pairs, but not their items. */
MDN_INLINE void list_drop(mutator *self, mdn_value list) {
    while (HEAP_IS_MANUAL && heap_is_object(list)) {
        mdn_value rest = heap_get(list, LIST_REST);
        mutator_tick(self);
        heap_free(list);
        list = rest;
    }
}

/* Stands for a computation whose data die at once. */
MDN_INLINE void list_churn(mutator *self, heap_frame *roots, size_t length) {
    mdn_value list = list_make(self, roots, 0, length);
    list_check(self, list, 0, length);
    list_drop(self, list);
}

#endif
