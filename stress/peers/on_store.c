#include "stress/peers/driver.h"

#include <inttypes.h>
#include <midden/events.h>
#include <stdio.h>

bool driver_open(const char *collector, size_t heap_limit, mdn_store **store, mdn_error *error) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector;
    options.heap_limit = heap_limit;
    *store = mdn_store_create(&options, error);
    return *store != NULL;
}

void driver_print_figures(mdn_store *store) {
    const mdn_statistics *figures = mdn_store_statistics(store);
    printf(", \"collections\": %" PRIu64 ", \"full_collections\": %" PRIu64
           ", \"fallbacks\": %" PRIu64 ", \"gc_ns\": %" PRIu64 ", \"elapsed_ns\": %" PRIu64
           ", \"allocated_bytes\": %" PRIu64,
           figures->collections, figures->full_collections, figures->fallbacks, figures->gc_ns,
           figures->elapsed_ns, figures->allocated_bytes);
}
