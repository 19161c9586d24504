/* Looking into a store without changing it. Usable between calls and in a listener's
 * before_collection, after_collection and out_of_memory. */
#ifndef MDN_INSPECT_H
#define MDN_INSPECT_H

#include "store.h"

MDN_BEGIN_DECLS

/* `holder` is MDN_NONE for an object held by a root, or by a static or unmeasured object: those are
 * not visited. Return false to stop the walk. */
typedef bool mdn_walk_visitor(void *context, mdn_value object, mdn_value holder, size_t slot);

/* Visits each strongly reachable heap object once, breadth first, so that holders form shortest
 * paths. Fails only when the system has no memory for the walk's own tables. */
MDN_API mdn_status mdn_store_walk(mdn_store *store, mdn_frame *roots, mdn_walk_visitor *visit,
                                  void *context);

/* Checks the heap's invariants now; a failure is reported as with the `verify` option. */
MDN_API mdn_status mdn_store_verify(mdn_store *store, mdn_frame *roots);

/* The number of heap slots that refer to `object`, or -1 if the collector keeps no counts. */
MDN_API int64_t mdn_store_reference_count(mdn_store *store, mdn_value object);

typedef enum mdn_span_kind {
    MDN_SPAN_OBJECTS, /* not known to be dead: exactly the live bytes after a full collection */
    MDN_SPAN_WASTE,   /* rounding and prefixes that belong to an object */
    MDN_SPAN_FREE,    /* committed and ready for allocation */
    MDN_SPAN_RESERVE, /* held back so that a collection can copy */
    MDN_SPAN_METADATA,
    MDN_SPAN_UNKNOWN /* committed by a collector that does not describe its memory */
} mdn_span_kind;

/* `count` separate pieces of `bytes` each. */
typedef struct mdn_span {
    mdn_span_kind kind;
    const void *address; /* NULL where the pieces have no one place */
    size_t bytes;
    size_t count;
} mdn_span;

typedef void mdn_span_visitor(void *context, const mdn_span *span);

/* Describes all committed memory, space by space. The spans add up to the statistics' heap_bytes.
 * One free span is one run that a single object could fill. */
MDN_API void mdn_store_survey(mdn_store *store, mdn_span_visitor *visit, void *context);

MDN_END_DECLS

#endif
