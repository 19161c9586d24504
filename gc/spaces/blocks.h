/* A mark-region space: equal blocks, which objects of all sizes share and none straddles.
 *
 * `occupied` has the bits of every object that is not known to be dead, and of every buffer.
 * Sweeping is lazy and reads only that map: it turns runs of clear bits into holes, through which
 * allocation bumps, and finds the empty blocks, which can be released.
 *
 * A space that is marked while the program runs has a second map, `black`. Between markings it is
 * the opposite of `occupied`, young objects aside. During one, only the marker writes it. So all
 * that was free when a marking began counts as reached, and with it whatever is allocated there.
 * Afterwards each block is settled: what is not black is no longer occupied. */
#ifndef GC_SPACES_BLOCKS_H
#define GC_SPACES_BLOCKS_H

#include "base/region.h"
#include "gc/spaces/crew.h"
#include "gc/spaces/holes.h"
#include "gc/spaces/mark_map.h"
#include "gc/spaces/spans.h"

#define NO_BLOCK SIZE_MAX

typedef enum block_state {
    BLOCK_ABSENT,  /* not committed */
    BLOCK_ORDERED, /* committed, and being faulted in */
    BLOCK_EMPTY,
    BLOCK_SWEPT,
    BLOCK_UNSWEPT,
    BLOCK_UNSETTLED,
    BLOCK_SLIDING /* chosen for the compaction in progress */
} block_state;

/* The maps beside `occupied`. Conservative roots bring `black` and `starts` with them. */
enum { BLOCKS_WITH_BLACK = 1, BLOCKS_WITH_REMEMBERED = 2, BLOCK_MAPS_MAX = 4 };

/* See lookahead.h. */
typedef struct block_lookahead {
    bool enabled;
    task faulter;
    size_t first; /* the blocks that the task has yet to fault in */
    size_t end;
    size_t ordered_from;
    size_t unfaulted_from; /* shared blocks that it has yet to be told of */
    size_t unfaulted_count;
} block_lookahead;

typedef struct block_space {
    mdn_store *store;
    const mdn_conditions *now;
    crew helpers;
    region memory;
    region maps; /* one after the other */
    region table;
    size_t map_count;
    mark_map occupied;
    uint64_t *black;
    uint64_t *remembered; /* the collector's to use, like `noted` */
    uint64_t *starts;     /* of objects, in the blocks that blocks_find has been asked about */
    uint64_t *noted;      /* a bit for each block */
    uint64_t *starts_stamps;
    uint16_t *fills; /* in words, of the sliding blocks; at other times the collector's */
    uint8_t *states;

    size_t block_bytes;
    size_t block_cost; /* with its share of the side tables */
    size_t count;      /* no block from here on was ever used */
    size_t committed_count;
    size_t empty_count;
    size_t ordered_count;
    size_t first_empty; /* lower bounds, to search from */
    size_t first_absent;
    size_t first_unsettled;
    size_t first_unswept;
    size_t unswept_free_bytes;
    size_t hole_bytes;        /* that settling has found in blocks that are partly in use */
    size_t sparse_hole_bytes; /* the part of that in sparse blocks */
    size_t sweep_batch;       /* blocks between two looks for a hole or at the clock */
    uint64_t changes;         /* counts whatever frees or moves objects */
    bool spares_empty_blocks; /* sweeps on for a hole rather than take an empty block */
    bool is_being_marked;     /* while the program runs */
    size_t new_bytes;         /* of old objects since that marking began */
    block_lookahead ahead;
    hole_lists holes;
} block_space;

/* `space` starts zeroed. */
bool blocks_create(block_space *space, mdn_store *store, unsigned maps);
void blocks_destroy(block_space *space);

static inline size_t blocks_words_each(const block_space *space) {
    return space->block_bytes / WORD_BYTES;
}

static inline size_t blocks_map_words_each(const block_space *space) {
    return blocks_words_each(space) / BITMAP_WORD_BITS;
}

static inline bool blocks_is_sparse(const block_space *space, size_t occupied_words) {
    return occupied_words <= blocks_words_each(space) / 4 * 3;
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

/* The part of the nth map that belongs to some blocks. */
static inline region blocks_map_part(const block_space *space, size_t map, size_t first,
                                     size_t count) {
    size_t each = space->block_bytes / MARK_MAP_RATIO;
    return (region){space->maps.base + map * (space->memory.bytes / MARK_MAP_RATIO) + first * each,
                    count * each};
}

/* blocks.c: allocating. */

/* The blocks that are empty or could be committed now. */
size_t blocks_available(const block_space *space);

/* Whether there is one, if need be by growing the heap to keep a pause short. */
bool blocks_can_take(block_space *space);

/* Occupies a run of at least `bytes` that is not yet counted as old: the best hole, else an empty
 * block, else a new one. It is empty if the heap may not grow. */
mdn_buffer blocks_take_run(block_space *space, size_t bytes);

/* The same from a listed hole only, and from a whole block only. */
mdn_buffer blocks_take_hole(block_space *space, size_t bytes);
mdn_buffer blocks_take_whole(block_space *space);

/* Makes part of such a run old, so that the next marking judges it; or free again. */
void blocks_keep_run(block_space *space, mdn_buffer run);
void blocks_free_run(block_space *space, mdn_buffer run);

/* Gives back what is left of `buffer`, then returns room for `bytes` at the start of a new buffer.
 * NULL if the heap may not grow. */
void *blocks_allocate(block_space *space, mdn_buffer *buffer, size_t bytes);

/* Makes the rest of the buffer a hole, and empties the buffer. */
void blocks_give_back(block_space *space, mdn_buffer *buffer);

/* supply.c: committing and releasing. */

/* An empty block, else a new one, now in use; NO_BLOCK if the heap may not grow. */
size_t blocks_take(block_space *space);

/* Enters absent blocks that have just been committed. */
void blocks_add(block_space *space, size_t first, size_t count, block_state state);

/* sweep.c */

/* Clears the part of a map that belongs to the blocks in [from, to). */
void blocks_clear_map(const block_space *space, uint64_t *map, size_t from, size_t to);

/* Makes a block's part of `black`, if there is one, the opposite of `occupied`. */
void blocks_whiten(const block_space *space, size_t block);

/* Starts over after a marking that kept `marked_bytes`, with the blocks in use in this state. No
 * buffer may be out. */
void blocks_begin_sweep(block_space *space, size_t marked_bytes, block_state state);

/* Each does at most `count` blocks, and returns whether none is left. Sweeping settles as it goes,
 * but only settling must be complete before the next marking. */
bool blocks_settle(block_space *space, size_t count);
bool blocks_sweep(block_space *space, size_t count);
void blocks_settle_one(block_space *space, size_t block);
void blocks_set_empty(block_space *space, size_t block);

/* A collector's hooks, for one whose state starts with its block space. */
void blocks_release(void *self, size_t bytes);
bool blocks_own(void *self, mdn_value object);
mdn_value blocks_find(void *self, const void *address, mdn_scope scope);

void blocks_survey(block_space *space, mdn_buffer unused, span_sink sink);

#endif
