/* Measuring a store: pauses, fragmentation, and where objects come from.
 * Destroy a recorder or a profiler before its store. */
#ifndef MDN_MEASURE_H
#define MDN_MEASURE_H

#include "events.h"

MDN_BEGIN_DECLS

/* Pauses. A recorder's memory does not grow with their number. */

typedef struct mdn_recorder mdn_recorder;

enum { MDN_PAUSE_KIND_CAPACITY = 12, MDN_PAUSE_DECADES = 8 };

typedef struct mdn_pause_summary {
    uint64_t count;
    uint64_t total_ns;
    uint64_t max_ns;
    uint64_t histogram[MDN_PAUSE_DECADES]; /* under 1 us, under 10 us, ... under 1 s, the rest */
    uint64_t kind_count[MDN_PAUSE_KIND_CAPACITY];
    uint64_t kind_ns[MDN_PAUSE_KIND_CAPACITY];
    uint64_t phase_ns[MDN_PHASE_CAPACITY];
} mdn_pause_summary;

/* Records the store's pauses from now on, and follows the utilisation for each length of window.
 * With a NULL store it knows only what mdn_recorder_add tells it. NULL when out of memory. */
MDN_API mdn_recorder *mdn_recorder_create(mdn_store *store, const uint64_t *windows_ns,
                                          size_t window_count);
MDN_API void mdn_recorder_destroy(mdn_recorder *recorder);

/* Pauses are added in the order of time, and do not overlap. */
MDN_API void mdn_recorder_add(mdn_recorder *recorder, const mdn_pause *pause);

MDN_API const mdn_pause_summary *mdn_recorder_summary(const mdn_recorder *recorder);

/* The shortest duration that `percent` of the pauses do not exceed; 0 if there were none. Exact up
 * to 4096 pauses, and beyond that at most 1% too long. */
MDN_API uint64_t mdn_recorder_percentile(mdn_recorder *recorder, double percent);

/* Minimum mutator utilisation: the least share of any window of the length `windows_ns[window]`
 * that was left to the program, in a run of `elapsed_ns`. At most 0.001 too low. */
MDN_API double mdn_recorder_utilisation(const mdn_recorder *recorder, size_t window,
                                        uint64_t elapsed_ns);

/* Fragmentation. */

enum { MDN_HOLE_CLASSES = 32, MDN_SMALL_HOLE_BYTES = 4096 };

/* The six parts after `committed_bytes` add up to it; inspect.h defines them. */
typedef struct mdn_fragmentation {
    size_t committed_bytes;
    size_t live_bytes; /* includes the dead that no collection has found yet */
    size_t waste_bytes;
    size_t free_bytes;
    size_t reserve_bytes;
    size_t metadata_bytes;
    size_t unknown_bytes;
    size_t largest_free_bytes;
    /* Class N holds the free runs of at least 2^N and under 2^(N+1) bytes; the last has no end. */
    size_t hole_count[MDN_HOLE_CLASSES];
    size_t hole_bytes[MDN_HOLE_CLASSES];
    /* The share of committed memory that is waste, or free in runs under MDN_SMALL_HOLE_BYTES. */
    double ratio;
} mdn_fragmentation;

/* Usable wherever mdn_store_survey is. */
MDN_API mdn_fragmentation mdn_store_fragmentation(mdn_store *store);

/* Heap profiles. */

typedef struct mdn_profiler mdn_profiler;

/* Writes the calls in progress as "outermost;...;innermost", like snprintf but without a result.
 * It is called during the allocation of `object`, and may not allocate from the store. */
typedef void mdn_site_namer(void *context, mdn_value object, char *text, size_t capacity);

/* Samples one allocation in every `sample_bytes` on average, or all if that is 0. Without a `namer`
 * a site is the native backtrace. Returns NULL when out of memory. */
MDN_API mdn_profiler *mdn_profiler_create(mdn_store *store, size_t sample_bytes,
                                          mdn_site_namer *namer, void *context);
MDN_API void mdn_profiler_destroy(mdn_profiler *profiler);

/* The byte counts are estimates from the samples. */
typedef void mdn_site_visitor(void *context, const char *site, uint64_t allocated_bytes,
                              uint64_t live_bytes);

/* An object counts as live until a collection finds it dead, so collect first. Returns
 * MDN_ERROR_MEMORY, after visiting what there is, if samples were lost for lack of memory. */
MDN_API mdn_status mdn_profiler_visit(mdn_profiler *profiler, mdn_site_visitor *visit,
                                      void *context);

MDN_END_DECLS

#endif
