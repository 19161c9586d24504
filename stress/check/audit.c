/* Holds the store's limits and statistics against the census of the shadow graph. */
#include "stress/check/audit.h"

#include <inttypes.h>

/* A refusal is wrong only if the heap would do for a collector that wastes this much: a factor on
 * the bytes, a block pinned by each object, and a fixed cost. */
enum { WASTE_FACTOR = 4, WASTE_PER_OBJECT = 32 << 10, WASTE_FIXED = 192 << 10 };

static const mdn_statistics *audit_statistics(oracle *self) {
    const mdn_statistics *statistics = mdn_store_statistics(self->store);
    const mdn_store_options *options = &self->journal->options;
    if (!self->crowd && statistics->allocated_bytes != self->allocated_bytes) {
        oracle_fail(self, "%" PRIu64 " bytes were allocated, but the statistics say %" PRIu64,
                    self->allocated_bytes, statistics->allocated_bytes);
    }
    if (statistics->heap_bytes > statistics->peak_heap_bytes ||
        (options->heap_limit && statistics->peak_heap_bytes > options->heap_limit)) {
        oracle_fail(self, "the heap has %zu bytes and a peak of %zu, with a limit of %zu",
                    statistics->heap_bytes, statistics->peak_heap_bytes, statistics->heap_limit);
    }
    if (statistics->heap_bytes < self->census.bytes) {
        oracle_fail(self, "%zu bytes are reachable, but only %zu count against the heap limit",
                    self->census.bytes, statistics->heap_bytes);
    }
    if (options->max_objects && self->census.objects > options->max_objects) {
        oracle_fail(self, "%zu objects are reachable, with a limit of %zu", self->census.objects,
                    options->max_objects);
    }
    audit_resident(self, statistics->peak_heap_bytes);
    return statistics;
}

void audit_heap(oracle *self) {
    audit_walk(self, SHADOW_NONE, SHADOW_NONE, false);
    audit_statistics(self);
}

typedef struct survey {
    size_t total;
    size_t objects;
    bool partial;
} survey;

static void add_span(void *context, const mdn_span *span) {
    survey *sums = context;
    sums->total += span->bytes * span->count;
    sums->objects += span->kind == MDN_SPAN_OBJECTS ? span->bytes * span->count : 0;
    sums->partial |= span->kind == MDN_SPAN_UNKNOWN;
}

void audit_survey(oracle *self, bool settled) {
    size_t heap_bytes = mdn_store_statistics(self->store)->heap_bytes;
    survey sums = {0};
    mdn_store_survey(self->store, add_span, &sums);
    if (sums.total != heap_bytes) {
        oracle_fail(self, "the heap has %zu bytes, but the spans of its survey add up to %zu",
                    heap_bytes, sums.total);
    }
    if (settled && !sums.partial && sums.objects != self->census.bytes) {
        oracle_fail(self, "%zu bytes are reachable, but the survey shows %zu bytes of objects",
                    self->census.bytes, sums.objects);
    }
}

void audit_after_full_collection(oracle *self) {
    audit_walk(self, SHADOW_NONE, SHADOW_NONE, self->complete);
    const mdn_statistics *kept = audit_statistics(self);
    oracle_census reachable = self->census;
    bool too_little = kept->live_objects < reachable.objects || kept->live_bytes < reachable.bytes;
    bool too_much = kept->live_objects > reachable.objects || kept->live_bytes > reachable.bytes;
    if (too_little || (too_much && self->complete)) {
        oracle_fail(self,
                    "a full collection %s: it counts %zu object%s in %zu bytes, but the program "
                    "can reach %zu in %zu bytes",
                    too_little ? "lost objects or miscounted" : "kept garbage or miscounted",
                    kept->live_objects, kept->live_objects == 1 ? "" : "s", kept->live_bytes,
                    reachable.objects, reachable.bytes);
    }
    /* An object that was finalized has lost its external bytes, even if it lives on. */
    if (self->complete &&
        (kept->external_bytes > reachable.external_bytes ||
         (kept->external_bytes < reachable.external_bytes && !self->has_finalized))) {
        oracle_fail(self, "reachable objects own %zu external bytes, but the statistics say %zu",
                    reachable.external_bytes, kept->external_bytes);
    }
    audit_survey(self, self->complete);
}

void audit_refusal(oracle *self, mdn_shape shape, shadow_value first, shadow_value last) {
    mdn_error error = *mdn_store_error(self->store);
    if (error.status != MDN_ERROR_MEMORY) {
        oracle_fail(self, "an allocation failed with status %d: %s", error.status, error.message);
    }
    self->note->refused = true;
    if (self->journal->system_may_refuse) {
        /* The object may have been made before a table that it needs could not grow. */
        self->allocated_bytes = mdn_store_statistics(self->store)->allocated_bytes;
    }
    self->outcome->totals.refusals++;
    audit_walk(self, first, last, false);
    size_t limit = audit_statistics(self)->heap_limit;
    size_t max_objects = self->journal->options.max_objects;
    size_t ample = WASTE_FACTOR * (self->census.bytes + mdn_shape_size(shape)) +
                   WASTE_PER_OBJECT * self->census.objects + WASTE_FIXED;
    if (self->complete && !self->journal->system_may_refuse && ample <= limit &&
        !(max_objects && self->census.objects >= max_objects)) {
        oracle_fail(self,
                    "an allocation of %zu bytes failed, though only %zu objects in %zu bytes are "
                    "reachable: %s",
                    mdn_shape_size(shape), self->census.objects, self->census.bytes, error.message);
    }
}
