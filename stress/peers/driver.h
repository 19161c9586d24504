/* What driver.c needs from the allocator that it is linked with. */
#ifndef STRESS_PEERS_DRIVER_H
#define STRESS_PEERS_DRIVER_H

#include <midden/store.h>

/* Only the Store has a choice of collector and sets `store`. A limit of zero means none. */
bool driver_open(const char *collector, size_t heap_limit, mdn_store **store, mdn_error *error);

/* Writes what the allocator knows about the run, as further members of a JSON object. */
void driver_print_figures(mdn_store *store);

#endif
