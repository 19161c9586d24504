/* A plug-in that never frees, and has the quirk that its build names. */
#include <midden/collector.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_BYTES = 1 << 20, CHUNKS_MAX = 256 };

typedef struct odd_heap {
    mdn_store *store;
    char *chunks[CHUNKS_MAX];
    size_t chunk_count;
    size_t used;
} odd_heap;

static bool has_quirk(const char *name) {
    return strcmp(QUIRK, name) == 0;
}

static void *create(mdn_store *store) {
    odd_heap *heap = calloc(1, sizeof *heap);
    if (heap) {
        heap->store = store;
        heap->used = CHUNK_BYTES;
    }
    if (has_quirk("chatty")) {
        puts("hello");
    }
    return heap;
}

static void destroy(void *self) {
    odd_heap *heap = self;
    for (size_t index = 0; index < heap->chunk_count; index++) {
        mdn_gc_unmap(heap->store, heap->chunks[index], CHUNK_BYTES);
    }
    free(heap);
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    (void)buffer;
    odd_heap *heap = self;
    if (has_quirk("crashing")) {
        raise(SIGKILL);
    }
    if (has_quirk("halting")) {
        mdn_gc_pause_begin(heap->store, MDN_PAUSE_SWEEP);
        mdn_gc_pause_end(heap->store);
    }
    if (heap->used + bytes > CHUNK_BYTES) {
        char *chunk = heap->chunk_count < CHUNKS_MAX ? mdn_gc_map(heap->store, CHUNK_BYTES) : NULL;
        if (!chunk) {
            return NULL;
        }
        heap->chunks[heap->chunk_count++] = chunk;
        heap->used = 0;
        if (has_quirk("sleepy") && heap->chunk_count == 2) {
            mdn_gc_pause_begin(heap->store, MDN_PAUSE_RELEASE);
            usleep(200000);
            mdn_gc_pause_end(heap->store);
        }
    }
    heap->used += bytes;
    return heap->chunks[heap->chunk_count - 1] + heap->used - bytes;
}

static void collect(void *self, mdn_collection *collection) {
    const odd_heap *heap = self;
    collection->live_bytes = heap->chunk_count * CHUNK_BYTES;
}

const mdn_collector mdn_plugin = {
    .version = MDN_COLLECTOR_VERSION,
    .size = sizeof(mdn_collector),
    .name = QUIRK,
    .summary = "for tests of the reports",
    .traits = MDN_TRAIT_INCOMPLETE,
    .create = create,
    .destroy = destroy,
    .allocate = allocate,
    .collect = collect,
};
