/* The allocation sites of a profile, found by a key of any bytes. */
#ifndef GC_MEASURE_SITES_H
#define GC_MEASURE_SITES_H

#include <stddef.h>
#include <stdint.h>

typedef struct site {
    struct site *next; /* in its bucket */
    uint64_t hash;
    double allocated_bytes;
    double live_bytes;
    size_t key_bytes;
    void *key[]; /* text, or return addresses */
} site;

/* Starts zeroed. */
typedef struct site_table {
    site **buckets;
    size_t bucket_count; /* a power of two */
    size_t count;
} site_table;

/* Adds the site if it is new. Sites stay in place. Returns NULL when out of memory. */
site *sites_intern(site_table *table, const void *key, size_t key_bytes);

/* The site after `previous`, or the first if that is NULL; NULL past the last. */
site *sites_next(const site_table *table, const site *previous);

void sites_destroy(site_table *table);

#endif
