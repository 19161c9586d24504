/* Objects outside the measured heap. Only those that have ever held a heap reference are scanned,
 * and a nursery collection scans only those written since the last one. */
#ifndef GC_STORE_TABLES_STATICS_H
#define GC_STORE_TABLES_STATICS_H

#include "base/array.h"

#include <midden/collector.h>

/* Header flags of static objects. Every barrier mask includes STATIC_CLEAN. */
enum { STATIC_CLEAN = 1 << 4, STATIC_HOLDER = 1 << 5 };

typedef struct static_chunk static_chunk;

typedef struct static_space {
    static_chunk *chunks;
    mdn_buffer buffer;
    size_t total_bytes;
    size_t objects_with_slots; /* both arrays have room for them all, so an update cannot fail */
    ARRAY_OF(mdn_value) holders;
    ARRAY_OF(mdn_value) dirty;
    /* The snapshot has yet to see this many holders, but for some slots of the last. */
    size_t unscanned;
    size_t slots_scanned;
} static_space;

/* MDN_NONE if there is no memory. */
mdn_value statics_make(static_space *space, mdn_shape shape, const mdn_value *fields);

/* Notes that `value` is being written into a static object. */
void statics_note_write(static_space *space, mdn_value object, mdn_value value);

/* Returns the number of slots looked at. */
size_t statics_visit(const static_space *space, mdn_scope scope, mdn_slot_visitor *visit,
                     void *context);
size_t statics_count_recent(const static_space *space);

/* Visits at most `most` more slots for the snapshot, and returns their number. */
size_t statics_visit_some(static_space *space, size_t most, mdn_slot_visitor *visit, void *context);
void statics_settle(static_space *space);
bool statics_own(const static_space *space, const void *address);
void statics_destroy(static_space *space);

#endif
