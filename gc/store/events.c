#include "gc/store/events.h"

#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <math.h>
#include <time.h>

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

void events_init(event_source *events) {
    *events = (event_source){.next_sample = UINT64_MAX, .random_state = 1};
    events->origin_ns = events_now(events);
}

uint64_t events_now(const event_source *events) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec - events->origin_ns;
}

/* Random distances, so that samples cannot fall in step with the program's own rhythm. */
static void draw_next_sample(heap *owner, subscription *entry) {
    event_source *events = &owner->events;
    events->random_state = events->random_state * 6364136223846793005U + 1442695040888963407U;
    double uniform = (double)((events->random_state >> 11) + 1) / 0x1p53;
    double distance = fmin(-log(uniform) * (double)entry->listener.sample_bytes, 0x1p62);
    entry->next_sample = owner->statistics.allocated_bytes + (uint64_t)distance;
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
        if (entry->listener.allocation && entry->next_sample <= owner->statistics.allocated_bytes) {
            entry->listener.allocation(entry->listener.context, object);
            draw_next_sample(owner, entry);
        }
    }
    find_next_sample(events);
}

mdn_status mdn_store_listen(mdn_store *store, const mdn_listener *listener) {
    heap *owner = heap_of(store);
    subscription entry = {0};
    memcpy(&entry.listener, listener, size_min(listener->size, sizeof *listener));
    heap_sync_buffer(owner);
    draw_next_sample(owner, &entry);
    if (!ARRAY_PUSH(owner->events.subscriptions, entry)) {
        return error_no_memory(&owner->error, "a listener");
    }
    find_next_sample(&owner->events);
    heap_publish_buffer(owner);
    return MDN_OK;
}

void mdn_store_unlisten(mdn_store *store, const void *context) {
    event_source *events = &heap_of(store)->events;
    size_t kept = 0;
    for (size_t index = 0; index < events->subscriptions.count; index++) {
        if (events->subscriptions.items[index].listener.context != context) {
            events->subscriptions.items[kept++] = events->subscriptions.items[index];
        }
    }
    events->subscriptions.count = kept;
    find_next_sample(events);
}

const mdn_statistics *mdn_store_statistics(mdn_store *store) {
    heap *owner = heap_of(store);
    mdn_statistics *statistics = &owner->statistics;
    /* Inside an allocation the buffer is the collector's to change, and is accounted for. */
    if (!owner->pending) {
        heap_sync_buffer(owner);
    }
    statistics->collector = owner->collector.name;
    statistics->elapsed_ns = events_now(&owner->events);
    statistics->heap_bytes = owner->budget.committed;
    statistics->heap_limit = owner->budget.limit;
    if (owner->never_collects) {
        statistics->live_bytes = statistics->allocated_bytes;
    }
    return statistics;
}
