/* Listeners and statistics. */
#include "base/clock.h"
#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <math.h>

#define NAME_AT(names, index)                                                                      \
    ((size_t)(index) < sizeof(names) / sizeof *(names) ? (names)[index] : NULL)

const char *mdn_pause_kind_name(mdn_pause_kind kind) {
    static const char *const names[] = {"full", "minor", "slice", "sweep", "release", "fallback"};
    return NAME_AT(names, kind);
}

const char *mdn_cause_name(mdn_cause cause) {
    static const char *const names[] = {"allocation", "request", "stress", "object-limit"};
    return NAME_AT(names, cause);
}

const char *mdn_phase_name(mdn_phase phase) {
    static const char *const names[] = {"other", "roots",   "trace",   "weak",
                                        "sweep", "compact", "release", "stop"};
    return NAME_AT(names, phase);
}

void events_init(heap *owner) {
    owner->events = (event_source){.next_sample = UINT64_MAX,
                                   .random_state = 1,
                                   .origin_ns = clock_now(),
                                   .seeded_state = owner->options.seed};
}

uint64_t events_now(const event_source *events) {
    return clock_now() - events->origin_ns;
}

/* Random distances, so that samples cannot fall in step with the program's own rhythm. */
static void draw_next_sample(heap *owner, subscription *entry) {
    event_source *events = &owner->events;
    events->random_state = events->random_state * 6364136223846793005U + 1442695040888963407U;
    double uniform = (double)((events->random_state >> 11) + 1) / 0x1p53;
    double distance = fmin(-log(uniform) * (double)entry->listener.sample_bytes, 0x1p62);
    entry->next_sample = owner->conditions.allocated_bytes + (uint64_t)distance;
}

static void find_next_sample(event_source *events) {
    events->next_sample = UINT64_MAX;
    for (size_t index = 0; index < events->subscriptions.count; index++) {
        const subscription *entry = &events->subscriptions.items[index];
        if (entry->listener.allocation) {
            events->next_sample = size_min(events->next_sample, entry->next_sample);
        }
    }
}

void events_sample(heap *owner, mdn_value object) {
    event_source *events = &owner->events;
    for (size_t index = 0; index < events->subscriptions.count; index++) {
        subscription *entry = &events->subscriptions.items[index];
        if (entry->listener.allocation && entry->next_sample <= owner->conditions.allocated_bytes) {
            entry->listener.allocation(entry->listener.context, object);
            draw_next_sample(owner, entry);
        }
    }
    find_next_sample(events);
}

mdn_status mdn_store_listen(mdn_store *store, const mdn_listener *listener) {
    LOCKED(store);
    subscription entry = {0};
    memcpy(&entry.listener, listener, size_min(listener->size, sizeof *listener));
    buffer_count(self);
    draw_next_sample(owner, &entry);
    if (!ARRAY_PUSH(owner->events.subscriptions, entry)) {
        return error_no_memory(&self->error, "a listener");
    }
    find_next_sample(&owner->events);
    buffer_publish(self);
    return MDN_OK;
}

void mdn_store_unlisten(mdn_store *store, const void *context) {
    LOCKED(store);
    event_source *events = &owner->events;
    size_t kept = 0;
    for (size_t index = 0; index < events->subscriptions.count; index++) {
        if (events->subscriptions.items[index].listener.context != context) {
            events->subscriptions.items[kept++] = events->subscriptions.items[index];
        }
    }
    events->subscriptions.count = kept;
    find_next_sample(events);
}

static size_t side_table_bytes(const heap *owner) {
    return owner->handles.bytes + owner->parked.chains.count * (sizeof(mdn_parked) + WORD_BYTES) +
           table_bytes(&owner->ephemerons) + table_bytes(&owner->finalizers.watching) +
           ARRAY_BYTES(owner->finalizers.queue) + table_bytes(&owner->identities) +
           table_bytes(&owner->externals);
}

void mdn_gc_count(mdn_store *store, uint64_t helper_cpu_ns, uint64_t steals) {
    heap *owner = heap_of(store);
    __atomic_fetch_add(&owner->helper_cpu_ns, helper_cpu_ns, __ATOMIC_RELAXED);
    __atomic_fetch_add(&owner->steals, steals, __ATOMIC_RELAXED);
}

const mdn_statistics *mdn_store_statistics(mdn_store *store) {
    LOCKED(store);
    buffer_count(self);
    mdn_statistics *statistics = &self->statistics;
    *statistics = owner->statistics;
    statistics->collector = owner->collector.name;
    statistics->elapsed_ns = events_now(&owner->events);
    statistics->allocated_bytes = owner->conditions.allocated_bytes;
    statistics->heap_bytes = owner->conditions.committed;
    statistics->heap_limit = owner->conditions.limit;
    statistics->side_table_bytes = side_table_bytes(owner);
    statistics->pause_target_ns = owner->conditions.pause_target_ns;
    statistics->helper_cpu_ns = __atomic_load_n(&owner->helper_cpu_ns, __ATOMIC_RELAXED);
    statistics->steals = __atomic_load_n(&owner->steals, __ATOMIC_RELAXED);
    if (heap_has(owner, MDN_TRAIT_PASSIVE)) {
        statistics->live_bytes = statistics->allocated_bytes;
    }
    return statistics;
}
