/* What driver.c needs from the allocator that it is linked with. */
#ifndef STRESS_PEERS_DRIVER_H
#define STRESS_PEERS_DRIVER_H

#include <midden/store.h>

/* Zero is the default everywhere. An allocator ignores what it has no counterpart for. */
typedef struct driver_settings {
    const char *collector;
    size_t heap_limit;
    uint64_t pause_target_ns; /* UINT64_MAX turns it off */
    size_t gc_threads;
    bool conservative;
} driver_settings;

/* Only the Store sets `store`. */
bool driver_open(const driver_settings *settings, mdn_store **store, mdn_error *error);

/* Writes what the allocator knows about the run, as further members of a JSON object. */
void driver_print_figures(mdn_store *store);

#endif
