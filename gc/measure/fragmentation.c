/* Sums a survey into the one account of committed memory that all collectors share. */
#include <midden/inspect.h>
#include <midden/measure.h>

static void add_holes(mdn_fragmentation *sums, const mdn_span *span) {
    size_t power = 63 - (size_t)__builtin_clzll(span->bytes);
    size_t hole_class = power < MDN_HOLE_CLASSES ? power : MDN_HOLE_CLASSES - 1;
    sums->hole_count[hole_class] += span->count;
    sums->hole_bytes[hole_class] += span->bytes * span->count;
    if (span->bytes > sums->largest_free_bytes) {
        sums->largest_free_bytes = span->bytes;
    }
}

static size_t *part_of(mdn_fragmentation *sums, mdn_span_kind kind) {
    switch (kind) {
    case MDN_SPAN_OBJECTS:
        return &sums->live_bytes;
    case MDN_SPAN_WASTE:
        return &sums->waste_bytes;
    case MDN_SPAN_FREE:
        return &sums->free_bytes;
    case MDN_SPAN_RESERVE:
        return &sums->reserve_bytes;
    case MDN_SPAN_METADATA:
        return &sums->metadata_bytes;
    default:
        return &sums->unknown_bytes;
    }
}

static void add_span(void *context, const mdn_span *span) {
    mdn_fragmentation *sums = context;
    size_t bytes = span->bytes * span->count;
    sums->committed_bytes += bytes;
    *part_of(sums, span->kind) += bytes;
    if (span->kind == MDN_SPAN_FREE && bytes > 0) {
        add_holes(sums, span);
    }
}

mdn_fragmentation mdn_store_fragmentation(mdn_store *store) {
    mdn_fragmentation sums = {0};
    mdn_store_survey(store, add_span, &sums);
    size_t lost_bytes = sums.waste_bytes;
    for (size_t hole_class = 0; (size_t)1 << hole_class < MDN_SMALL_HOLE_BYTES; hole_class++) {
        lost_bytes += sums.hole_bytes[hole_class];
    }
    sums.ratio = sums.committed_bytes ? (double)lost_bytes / (double)sums.committed_bytes : 0;
    return sums;
}
