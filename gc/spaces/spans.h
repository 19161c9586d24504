/* Helpers for describing a space to mdn_store_survey. */
#ifndef GC_SPACES_SPANS_H
#define GC_SPACES_SPANS_H

#include <midden/collector.h>

typedef struct span_sink {
    mdn_span_visitor *visit;
    void *context;
} span_sink;

static inline void span_report(span_sink sink, mdn_span_kind kind, const void *address,
                               size_t bytes) {
    if (bytes > 0) {
        sink.visit(sink.context, &(mdn_span){kind, address, bytes, 1});
    }
}

#endif
