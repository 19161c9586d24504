/* Handles. The host writes them directly, so no barrier sees that. Instead each has a copy of its
 * value as the last collection left it. Comparing the two, which is far cheaper than following a
 * reference, finds those that changed; and the copies are what a snapshot traces. */
#ifndef GC_STORE_TABLES_HANDLES_H
#define GC_STORE_TABLES_HANDLES_H

#include <midden/collector.h>

typedef struct handle_chunk handle_chunk;

/* Starts zeroed. */
typedef struct handle_set {
    handle_chunk *chunks;
    handle_chunk *roomy;     /* a list of the chunks that have a free place */
    handle_chunk *unscanned; /* by the snapshot: the chunks from this one on */
    size_t bytes;
} handle_set;

/* NULL if there is no memory. */
mdn_handle *handles_take(handle_set *set);
void handles_give_back(handle_set *set, mdn_handle *handle);

/* Both return the number of handles looked at. RECENT is for use within a collection only. */
size_t handles_visit(handle_set *set, mdn_scope scope, mdn_slot_visitor *visit, void *context);
size_t handles_count_recent(handle_set *set);

/* Brings the copies up to date. One that the snapshot has yet to see goes to `reveal` first. */
void handles_settle(handle_set *set, mdn_slot_visitor *reveal, void *context);

void handles_begin_snapshot(handle_set *set);

/* Visits one more chunk, and returns its number of handles, plus one; zero if none was left. */
size_t handles_visit_some(handle_set *set, mdn_slot_visitor *visit, void *context);

/* Frees about `most_bytes` of empty chunks, and returns whether that was all. Not in a snapshot. */
bool handles_trim(handle_set *set, size_t most_bytes);
void handles_destroy(handle_set *set);

#endif
