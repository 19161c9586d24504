/* Timing pauses and their phases. */
#include "gc/store/heap.h"

static mdn_phase first_phase(mdn_pause_kind kind) {
    return kind == MDN_PAUSE_SWEEP     ? MDN_PHASE_SWEEP
           : kind == MDN_PAUSE_RELEASE ? MDN_PHASE_RELEASE
                                       : MDN_PHASE_OTHER;
}

static void close_phase(event_source *events) {
    uint64_t now = events_now(events);
    events->pause.phase_ns[events->phase] += now - events->phase_start_ns;
    events->phase_start_ns = now;
}

void mdn_gc_pause_begin(mdn_store *store, mdn_pause_kind kind) {
    event_source *events = &heap_of(store)->events;
    if (events->pause_depth++ == 0) {
        events->phase = first_phase(kind);
        events->phase_start_ns = events_now(events);
        events->pause = (mdn_pause){.kind = kind, .start_ns = events->phase_start_ns};
    }
}

void mdn_gc_phase(mdn_store *store, mdn_phase phase) {
    event_source *events = &heap_of(store)->events;
    if (events->pause_depth > 0 && phase != events->phase && mdn_phase_name(phase)) {
        close_phase(events);
        events->phase = phase;
    }
}

void mdn_gc_pause_end(mdn_store *store) {
    heap *owner = heap_of(store);
    event_source *events = &owner->events;
    if (events->pause_depth == 0 || --events->pause_depth > 0) {
        return;
    }
    close_phase(events);
    mdn_pause *pause = &events->pause;
    pause->duration_ns = events->phase_start_ns - pause->start_ns;
    pause->heap_bytes = owner->budget.committed;
    pause->live_bytes = owner->statistics.live_bytes;
    pause->allocated_bytes = owner->statistics.allocated_bytes;
    owner->statistics.gc_ns += pause->duration_ns;
    owner->statistics.fallbacks += pause->kind == MDN_PAUSE_FALLBACK;
    EVENTS_NOTIFY(owner, pause, pause)
}
