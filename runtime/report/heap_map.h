/* Pictures of committed memory after collections, spread evenly over a run of any length. */
#ifndef RUNTIME_REPORT_HEAP_MAP_H
#define RUNTIME_REPORT_HEAP_MAP_H

#include <jansson.h>
#include <midden/store.h>

enum { HEAP_MAP_ROWS = 32 };

/* Starts zeroed. */
typedef struct heap_map {
    uint64_t collections;
    unsigned stride_bits; /* a row is due at every 2^stride_bits collections */
    size_t row_count;
    json_t *rows[HEAP_MAP_ROWS];
} heap_map;

/* Counts a collection, and says whether it should get a row. */
bool heap_map_is_due(heap_map *self);

void heap_map_add(heap_map *self, mdn_store *store, uint64_t time_ns);

/* Hands over the rows: {time_ns, committed_bytes, ratio, cells}. Each cell is five characters,
 * counting from '0' the 40ths of it that are live, waste, small holes, free, and the rest. */
json_t *heap_map_take(heap_map *self);

#endif
