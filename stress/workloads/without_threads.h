/* Stands in for <midden/threads.h> when the workloads are built on a Store that lacks it, as the
 * baseline of a benchmark may. One thread works, and a second is refused. */
#ifndef STRESS_WORKLOADS_WITHOUT_THREADS_H
#define STRESS_WORKLOADS_WITHOUT_THREADS_H

#include <midden/store.h>

#define mdn_thread_attach(store, name, error)                                                      \
    ((void)(name), *(error) = (mdn_error){MDN_ERROR_USAGE, "this Store has no threads"}, NULL)
#define mdn_thread_detach(store) ((void)0)
#define mdn_thread_leave(store, roots) ((void)(roots))
#define mdn_thread_enter(store) ((void)0)
#define mdn_store_poll(store, roots) ((void)(roots))
#define mdn_store_acquire mdn_store_apply

MDN_INLINE bool mdn_store_compare_and_swap(mdn_store *store, mdn_value object, size_t slot,
                                           mdn_value expected, mdn_value value) {
    bool matches = mdn_same(mdn_store_apply(store, object, slot), expected);
    if (matches) {
        mdn_store_update(store, object, slot, value);
    }
    return matches;
}

#endif
