/* A mark-region space: equal blocks, which objects of all sizes share and none straddles.
 *
 * `occupied` has the bits of every object that is not known to be dead, and of every buffer.
 * Sweeping is lazy and reads only that map: it turns runs of clear bits into holes, through which
 * allocation bumps, and finds the empty blocks, which can be released. */
#ifndef GC_SPACES_BLOCKS_H
#define GC_SPACES_BLOCKS_H

#include "gc/spaces/holes.h"
#include "gc/spaces/mark_map.h"
#include "gc/spaces/page_maker.h"
#include "gc/spaces/spans.h"

#define NO_BLOCK SIZE_MAX

typedef enum block_state {
    BLOCK_ABSENT,  /* not committed */
    BLOCK_ORDERED, /* committed, and with the page maker */
    BLOCK_EMPTY,
    BLOCK_SWEPT,
    BLOCK_UNSWEPT,
    BLOCK_SLIDING /* chosen for the compaction in progress */
} block_state;

typedef struct block_space {
    mdn_store *store;
    region memory;
    region maps[2];
    region table;
    mark_map occupied;
    uint64_t *second_map; /* the collector's to use, if it asked for one */
    uint8_t *states;
    uint16_t *fills;     /* in words, of the sliding blocks */
    uint64_t *noted;     /* a bit for each block, the collector's to use */
    uint64_t *black_map; /* if set, what is handed out is marked here too */
    size_t black_bytes;

    size_t block_bytes;
    size_t block_cost; /* with its share of the side tables */
    size_t count;      /* no block from here on was ever used */
    size_t committed_count;
    size_t empty_count;
    size_t ordered_count;
    size_t first_empty; /* lower bounds, to search from */
    size_t first_absent;
    size_t first_unswept;
    size_t unswept_free_bytes;
    size_t sweep_batch;       /* blocks between two looks for a hole or at the clock */
    bool spares_empty_blocks; /* sweeps on for a hole rather than take an empty block */
    bool shares_faults;       /* with the page maker; needs the second map */
    size_t unfaulted_from;    /* shared blocks that it has yet to be told of */
    size_t unfaulted_count;
    page_maker maker;
    hole_lists holes;
} block_space;

bool blocks_create(block_space *space, mdn_store *store, bool with_second_map);
void blocks_destroy(block_space *space);

static inline size_t blocks_words_each(const block_space *space) {
    return space->block_bytes / WORD_BYTES;
}

static inline size_t blocks_map_words_each(const block_space *space) {
    return blocks_words_each(space) / BITMAP_WORD_BITS;
}

static inline char *blocks_start(const block_space *space, size_t block) {
    return space->memory.base + block * space->block_bytes;
}

static inline size_t blocks_index(const block_space *space, const void *address) {
    return (size_t)((const char *)address - space->memory.base) >>
           __builtin_ctzll(space->block_bytes);
}

/* One block's part of a map. */
static inline uint64_t *blocks_map_of(const block_space *space, uint64_t *map, size_t block) {
    return map + block * blocks_map_words_each(space);
}

/* The blocks that are empty or could be committed now. */
size_t blocks_available(const block_space *space);

/* An empty block, else a new one, now in use; NO_BLOCK if the heap may not grow. */
size_t blocks_take(block_space *space);

/* Enters absent blocks that have just been committed. */
void blocks_add(block_space *space, size_t first, size_t count, block_state state);

/* Gives back what is left of `buffer`, then returns room for `bytes` at the start of a new buffer:
 * the best hole, else an empty block, else a new one. NULL if the heap may not grow. */
void *blocks_allocate(block_space *space, mdn_buffer *buffer, size_t bytes);

/* The same, but only ever from a whole block; the old buffer is the caller's concern. */
void *blocks_allocate_whole(block_space *space, mdn_buffer *buffer, size_t bytes);

/* Makes the rest of the buffer a hole, and empties the buffer. */
void blocks_give_back(block_space *space, mdn_buffer *buffer);

/* Clears the part of a map that belongs to the blocks in [from, to). */
void blocks_clear_map(const block_space *space, uint64_t *map, size_t from, size_t to);

/* Starts over after a marking that left `marked_bytes` in `occupied`. No buffer may be out. */
void blocks_begin_sweep(block_space *space, size_t marked_bytes);

/* Sweeps at most `count` blocks, and returns whether none is left. */
bool blocks_sweep(block_space *space, size_t count);
void blocks_sweep_one(block_space *space, size_t block);
void blocks_set_empty(block_space *space, size_t block);

/* A collector's hooks, for one whose state starts with its block space. */
void blocks_release(void *self, size_t bytes);
bool blocks_own(void *self, mdn_value object);

void blocks_survey(block_space *space, mdn_buffer unused, span_sink sink);

#endif
