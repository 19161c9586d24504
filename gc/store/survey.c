/* Describing the heap to the host. */
#include "gc/store/heap.h"

typedef struct tally {
    span_sink sink;
    size_t bytes;
} tally;

static void count_span(void *context, const mdn_span *span) {
    tally *total = context;
    total->bytes += span->bytes * span->count;
    total->sink.visit(total->sink.context, span);
}

void mdn_store_survey(mdn_store *store, mdn_span_visitor *visit, void *context) {
    LOCKED(store);
    buffer_give_back(self);
    const mdn_statistics *statistics = mdn_store_statistics(store);
    tally total = {{visit, context}, 0};
    span_sink sink = {count_span, &total};
    fixed_survey(&owner->fixed, sink);
    if (owner->collector.survey) {
        owner->collector.survey(owner->self, owner->buffer, count_span, &total);
    } else {
        size_t live = size_excess(statistics->live_bytes, owner->fixed.object_bytes);
        span_report(sink, MDN_SPAN_OBJECTS, NULL,
                    size_min(live, size_excess(statistics->heap_bytes, total.bytes)));
    }
    span_report(sink, MDN_SPAN_UNKNOWN, NULL, size_excess(statistics->heap_bytes, total.bytes));
}

int64_t mdn_store_reference_count(mdn_store *store, mdn_value object) {
    LOCKED(store);
    if (!owner->collector.reference_count || !mdn_is_ref(object) || mdn_is_static(object)) {
        return -1;
    }
    return (int64_t)owner->collector.reference_count(owner->self, object);
}
