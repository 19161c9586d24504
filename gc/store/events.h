/* Listeners, and the timing of pauses. */
#ifndef GC_STORE_EVENTS_H
#define GC_STORE_EVENTS_H

#include "base/array.h"

#include <midden/events.h>

typedef struct heap heap;

typedef struct subscription {
    mdn_listener listener;
    uint64_t next_sample; /* in allocated bytes */
} subscription;

typedef struct event_source {
    ARRAY_OF(subscription) subscriptions;
    uint64_t next_sample; /* the earliest of all subscriptions */
    uint64_t random_state;
    uint64_t origin_ns;
    mdn_pause pause; /* the one in progress */
    unsigned pause_depth;
    mdn_phase phase;
    uint64_t phase_start_ns;
} event_source;

/* Calls one callback of every listener that has it. */
#define EVENTS_NOTIFY(owner, callback, ...)                                                        \
    for (size_t index_ = 0; index_ < (owner)->events.subscriptions.count; index_++) {              \
        const mdn_listener *listener_ = &(owner)->events.subscriptions.items[index_].listener;     \
        if (listener_->callback) {                                                                 \
            listener_->callback(listener_->context, ##__VA_ARGS__);                                \
        }                                                                                          \
    }

void events_init(event_source *events);

/* Nanoseconds since the store was made. */
uint64_t events_now(const event_source *events);

/* Tells the listeners whose next sample has come about a new object. */
void events_sample(heap *owner, mdn_value object);

#endif
