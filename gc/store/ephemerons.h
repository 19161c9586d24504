/* What the two halves of ephemeron processing share. */
#ifndef GC_STORE_EPHEMERONS_H
#define GC_STORE_EPHEMERONS_H

#include "gc/store/weak.h"

#define EPHEMERON_BROKEN mdn_from_int(1)

static inline ephemeron *ephemeron_of(mdn_value holder) {
    return (ephemeron *)(mdn_header(holder) + 1);
}

/* An ephemeron as a trace has left it so far. */
typedef struct ephemeron_view {
    mdn_value holder;
    ephemeron fields;
    bool holder_survives;
    bool key_survives;
    bool value_survives;
} ephemeron_view;

static inline ephemeron_view ephemeron_look(const mdn_tracer *tracer, mdn_value holder) {
    ephemeron_view view = {.holder = holder};
    view.holder_survives = weak_survives(tracer, &view.holder);
    view.fields = *ephemeron_of(view.holder);
    view.key_survives = weak_survives(tracer, &view.fields.key);
    view.value_survives = weak_survives(tracer, &view.fields.value);
    return view;
}

/* Keeps alive, in linear time, all values that chains among the `count` newest ephemerons lead to.
 * Does nothing if the system has no memory for its tables. */
void ephemeron_chains_trace(mdn_value newest, size_t count, const mdn_tracer *tracer);

#endif
