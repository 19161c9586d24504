/* jemalloc with its defaults. It has no heap limit. */
#include "stress/peers/driver.h"
#include "stress/workloads/peer_heap.h"

#include <jemalloc/jemalloc.h>
#include <stdio.h>

void heap_declare_stack(void *start, void *const *end) {
    (void)start, (void)end;
}

bool driver_open(const driver_settings *settings, mdn_store **store, mdn_error *error) {
    (void)settings, (void)store, (void)error;
    return true;
}

void driver_print_figures(mdn_store *store) {
    (void)store;
    const char *version = "";
    size_t size = sizeof(const char *);
    mallctl("version", &version, &size, NULL, 0);
    printf(", \"jemalloc\": \"%s\"", version);
}
