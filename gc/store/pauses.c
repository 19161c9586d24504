/* Timing pauses and their phases, and spacing them. */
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

/* The program earns pause time as it runs, and can save up only half a target. So pauses take about
 * a third of any stretch of several targets, however fast it allocates. */
static int64_t credit_at(const heap *owner, uint64_t now) {
    const event_source *events = &owner->events;
    int64_t most = (int64_t)size_min(owner->conditions.pause_target_ns, INT32_MAX) / 2;
    int64_t earned = (int64_t)(now - events->pause.start_ns - events->pause.duration_ns) / 2;
    int64_t credit = events->credit_ns < -2 * most ? -2 * most : events->credit_ns;
    return credit + earned < most ? credit + earned : most;
}

static uint64_t draw(event_source *events, uint64_t bound) {
    events->seeded_state = events->seeded_state * 6364136223846793005U + 1442695040888963407U;
    return (events->seeded_state >> 32) % bound;
}

uint64_t mdn_gc_clock(mdn_store *store) {
    heap *owner = heap_of(store);
    event_source *events = &owner->events;
    if (!owner->options.seed) {
        return events_now(events);
    }
    events->seeded_ns += 1 + draw(events, size_min(owner->conditions.pause_target_ns, MIB) / 4 + 1);
    return events->seeded_ns;
}

bool mdn_gc_may_pause(mdn_store *store) {
    heap *owner = heap_of(store);
    if (owner->options.seed) {
        return draw(&owner->events, 4) > 0;
    }
    return owner->events.pause_depth > 0 || credit_at(owner, events_now(&owner->events)) >= 0;
}

void mdn_gc_pause_begin(mdn_store *store, mdn_pause_kind kind) {
    event_source *events = &heap_of(store)->events;
    if (events->pause_depth++ == 0) {
        events->phase = first_phase(kind);
        events->phase_start_ns = events_now(events);
        /* Another thread may have had a pause of its own while this one waited for it. */
        uint64_t since_latest =
            events->phase_start_ns - events->pause.start_ns - events->pause.duration_ns;
        uint64_t waited =
            heap_of(store)->world.stop_depth > 0 ? size_min(events->stop_wait_ns, since_latest) : 0;
        events->stop_wait_ns = 0;
        events->credit_ns = credit_at(heap_of(store), events->phase_start_ns - waited);
        events->pause = (mdn_pause){.kind = kind, .start_ns = events->phase_start_ns - waited};
        events->pause.phase_ns[MDN_PHASE_STOP] = waited;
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
    pause->heap_bytes = owner->conditions.committed;
    pause->live_bytes = owner->statistics.live_bytes;
    pause->allocated_bytes = owner->conditions.allocated_bytes;
    events->credit_ns -= (int64_t)pause->duration_ns;
    owner->statistics.stop_wait_ns += pause->phase_ns[MDN_PHASE_STOP];
    owner->statistics.gc_ns += pause->duration_ns;
    owner->statistics.fallbacks += pause->kind == MDN_PAUSE_FALLBACK;
    EVENTS_NOTIFY(owner, pause, pause)
}
