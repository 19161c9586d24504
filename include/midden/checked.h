/* Finds a host's rooting bugs. Compile every file of the host with -DMDN_CHECKED, and the other
 * headers include this one and send their calls through a checking layer. It reports the first use
 * of a reference whose object has been freed or moved, any write that bypassed update, and the
 * misuse of handles and of threads' stores.
 *
 * Of the names here, a host uses only MDN_CHECKED_REPORT. */
#include "object.h"

#ifndef MDN_CHECKED_H
#define MDN_CHECKED_H

#ifdef MDN_CHECKED

#include <stdio.h>
#include <stdlib.h>

/* To take the report yourself, define this as the name of a function of this type, with external
 * linkage, when you compile the call of mdn_store_create. It must not return. */
#ifdef MDN_CHECKED_REPORT
void MDN_CHECKED_REPORT(const char *report);
#else
#define MDN_CHECKED_REPORT mdn_checked_print_and_abort
__attribute__((unused)) static inline void mdn_checked_print_and_abort(const char *report) {
    fputs(report, stderr);
    abort();
}
#endif

MDN_BEGIN_DECLS

struct mdn_value;
struct mdn_store_options;
struct mdn_error;

MDN_API struct mdn_store *mdn_checked_create(const struct mdn_store_options *options,
                                             struct mdn_error *error,
                                             void (*report)(const char *report));
MDN_API uint64_t *mdn_checked_header(struct mdn_value object);
MDN_API const struct mdn_value *mdn_checked_slots(struct mdn_value object);
MDN_API struct mdn_value mdn_checked_apply(struct mdn_value object, size_t slot);
MDN_API bool mdn_checked_same(struct mdn_value left, struct mdn_value right);

MDN_END_DECLS

/* The other headers declare these, under their new names. */
#define mdn_store_destroy mdn_checked_destroy
#define mdn_store_collect mdn_checked_collect
#define mdn_store_malloc_slow mdn_checked_malloc
#define mdn_store_malloc_filled mdn_checked_malloc_filled
#define mdn_store_malloc_pinned mdn_checked_malloc_pinned
#define mdn_store_malloc_static mdn_checked_malloc_static
#define mdn_store_update_slow mdn_checked_update
#define mdn_handle_create mdn_checked_handle_create
#define mdn_handle_destroy mdn_checked_handle_destroy
#define mdn_ephemeron_create mdn_checked_ephemeron_create
#define mdn_ephemeron_read mdn_checked_ephemeron_read
#define mdn_finalizer_attach mdn_checked_finalizer_attach
#define mdn_store_run_finalizers mdn_checked_run_finalizers
#define mdn_store_identity mdn_checked_identity
#define mdn_store_find mdn_checked_find
#define mdn_store_listen mdn_checked_listen
#define mdn_store_unlisten mdn_checked_unlisten
#define mdn_store_walk mdn_checked_walk
#define mdn_store_verify mdn_checked_verify
#define mdn_store_reference_count mdn_checked_reference_count
#define mdn_store_idle mdn_checked_idle
#define mdn_store_poll_slow mdn_checked_poll
#define mdn_store_copy mdn_checked_copy
#define mdn_store_fill mdn_checked_fill
#define mdn_store_clone mdn_checked_clone
#define mdn_store_malloc_aligned mdn_checked_malloc_aligned
#define mdn_store_malloc_unmeasured mdn_checked_malloc_unmeasured
#define mdn_store_set_external mdn_checked_set_external
#define mdn_finalizer_detach mdn_checked_finalizer_detach
#define mdn_store_run_finalizers_up_to mdn_checked_run_finalizers_up_to
#define mdn_store_run_all_finalizers mdn_checked_run_all_finalizers
#define mdn_store_compare_and_swap mdn_checked_compare_and_swap
#define mdn_frames_park mdn_checked_frames_park
#define mdn_frames_resume mdn_checked_frames_resume
#define mdn_thread_attach mdn_checked_thread_attach
#define mdn_thread_detach mdn_checked_thread_detach
#define mdn_thread_leave mdn_checked_thread_leave
#define mdn_thread_enter mdn_checked_thread_enter

#endif

#endif
