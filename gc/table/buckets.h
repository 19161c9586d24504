/* The structure of a table: linear hashing over chains in split order (Shalev and Shavit).
 *
 * Each entry has a position, a 64-bit hash that no other entry of the table has. A bucket holds all
 * positions that begin with certain bits, in ascending order. So a split cuts one chain, a merge
 * joins two, and a position is a cursor that outlasts both. Buckets lie in segments under a
 * directory, which is the only part that is ever copied: one word for 256 buckets.
 *
 * A weak entry holds an ephemeron. Once that is broken the entry is a husk of 64 bytes, which
 * lookups pass over and later insertions sweep away. */
#ifndef GC_TABLE_BUCKETS_H
#define GC_TABLE_BUCKETS_H

#include <midden/table.h>
#include <midden/weak.h>

enum { TABLE_DIRECTORY, TABLE_SLOTS };
enum { ENTRY_NEXT, ENTRY_EPHEMERON, WEAK_ENTRY_SLOTS };
enum { ENTRY_KEY = ENTRY_NEXT + 1, ENTRY_VALUE, STRONG_ENTRY_SLOTS };
enum { LEAST_BUCKETS = 4, SEGMENT_BUCKETS = 256, SPARSE_FACTOR = 4 };

/* The raw bytes of a table. */
typedef struct table_state {
    uint32_t signature;
    mdn_table_kind kind;
    size_t entries; /* husks included */
    size_t buckets;
    size_t next_swept;
    uint64_t counted_at; /* how much the collector had worked when there were last no husks */
} table_state;

/* A slot that leads to an entry: a bucket, or the entry before. It holds until an allocation. */
typedef struct chain_link {
    mdn_value holder;
    size_t slot;
} chain_link;

static inline table_state *state_of(mdn_value table) {
    return mdn_bytes(table);
}

static inline uint64_t position_of(mdn_value entry) {
    return *(const uint64_t *)mdn_bytes(entry);
}

static inline mdn_value link_target(const mdn_store *store, chain_link link) {
    return mdn_store_apply(store, link.holder, link.slot);
}

static inline void link_point(mdn_store *store, chain_link link, mdn_value entry) {
    mdn_store_update(store, link.holder, link.slot, entry);
}

static inline chain_link link_after(mdn_value entry) {
    return (chain_link){entry, ENTRY_NEXT};
}

static inline uint64_t reverse_bits(uint64_t word) {
    word = (word & 0x5555555555555555) << 1 | (word >> 1 & 0x5555555555555555);
    word = (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
    word = (word & 0x0f0f0f0f0f0f0f0f) << 4 | (word >> 4 & 0x0f0f0f0f0f0f0f0f);
    return __builtin_bswap64(word);
}

static inline size_t highest_bit(size_t number) {
    return (size_t)1 << (63 - __builtin_clzll(number));
}

/* A bucket's number is the leading bits of its positions, read backwards. */
static inline size_t bucket_of(mdn_value table, uint64_t position) {
    size_t buckets = state_of(table)->buckets;
    size_t half = highest_bit(buckets);
    size_t bucket = reverse_bits(position) & (2 * half - 1);
    return bucket < buckets ? bucket : bucket - half;
}

/* The first position after those of the bucket, or 0 if it is the last. */
static inline uint64_t bucket_end(mdn_value table, size_t bucket) {
    size_t buckets = state_of(table)->buckets;
    size_t half = highest_bit(buckets);
    bool is_split = bucket % half + half < buckets;
    return reverse_bits(bucket) + reverse_bits(is_split ? half : half / 2);
}

static inline chain_link bucket_head(const mdn_store *store, mdn_value table, size_t bucket) {
    mdn_value directory = mdn_store_apply(store, table, TABLE_DIRECTORY);
    return (chain_link){mdn_store_apply(store, directory, bucket / SEGMENT_BUCKETS),
                        bucket % SEGMENT_BUCKETS};
}

/* Follows a chain to the link of the first entry at or past `position`, or to its end. */
static inline chain_link chain_seek(const mdn_store *store, chain_link link, uint64_t position) {
    for (mdn_value entry; mdn_is_ref(entry = link_target(store, link));) {
        if (position_of(entry) >= position) {
            break;
        }
        link = link_after(entry);
    }
    return link;
}

static inline chain_link buckets_seek(const mdn_store *store, mdn_value table, uint64_t position) {
    return chain_seek(store, bucket_head(store, table, bucket_of(table, position)), position);
}

static inline void buckets_unlink(mdn_store *store, mdn_value table, chain_link link) {
    link_point(store, link, link_target(store, link_after(link_target(store, link))));
    state_of(table)->entries--;
}

/* Has `link` lead to a vector of `slots` that begins with the old one's contents. The holder may
 * move. False when out of memory. */
static inline bool enlarge(mdn_store *store, mdn_frame *roots, chain_link link, size_t slots) {
    mdn_frame frame = mdn_frame_of(roots, &link.holder, 1);
    mdn_value larger =
        mdn_store_malloc(store, &frame, mdn_shape_of(mdn_type(link.holder), slots, 0), NULL);
    if (!mdn_is_ref(larger)) {
        return false;
    }
    mdn_value old = link_target(store, link);
    for (size_t slot = mdn_is_ref(old) ? mdn_slot_count(old) : 0; slot-- > 0;) {
        mdn_store_update(store, larger, slot, mdn_store_apply(store, old, slot));
    }
    link_point(store, link, larger);
    return true;
}

/* Sees that there is a slot for `bucket`. `*table` is among the roots. */
static inline bool buckets_reserve(mdn_store *store, mdn_frame *roots, const mdn_value *table,
                                   size_t bucket) {
    size_t index = bucket / SEGMENT_BUCKETS;
    mdn_value directory = mdn_store_apply(store, *table, TABLE_DIRECTORY);
    if (index == (mdn_is_ref(directory) ? mdn_slot_count(directory) : 0) &&
        !enlarge(store, roots, (chain_link){*table, TABLE_DIRECTORY}, index ? 2 * index : 1)) {
        return false;
    }
    chain_link link = {mdn_store_apply(store, *table, TABLE_DIRECTORY), index};
    mdn_value segment = link_target(store, link);
    if (!mdn_is_ref(segment)) {
        return enlarge(store, roots, link, index ? SEGMENT_BUCKETS : LEAST_BUCKETS);
    }
    return bucket % SEGMENT_BUCKETS < mdn_slot_count(segment) ||
           enlarge(store, roots, link, 2 * mdn_slot_count(segment));
}

/* Adds a bucket if the table is full. `*table` is among the roots. False when out of memory. */
static inline bool buckets_grow(mdn_store *store, mdn_frame *roots, const mdn_value *table) {
    size_t added = state_of(*table)->buckets;
    if (state_of(*table)->entries < added) {
        return true;
    }
    if (!buckets_reserve(store, roots, table, added)) {
        return false;
    }
    chain_link cut = buckets_seek(store, *table, reverse_bits(added));
    link_point(store, bucket_head(store, *table, added), link_target(store, cut));
    link_point(store, cut, MDN_NONE);
    state_of(*table)->buckets++;
    return true;
}

/* Merges away as many buckets as one entry's leaving can have made spare. */
static inline void buckets_shrink(mdn_store *store, mdn_value table) {
    table_state *state = state_of(table);
    for (size_t merges = 0; merges < SPARSE_FACTOR && state->buckets > LEAST_BUCKETS &&
                            state->buckets > SPARSE_FACTOR * state->entries;
         merges++) {
        size_t last = --state->buckets;
        chain_link head = bucket_head(store, table, last);
        link_point(store, buckets_seek(store, table, reverse_bits(last)), link_target(store, head));
        link_point(store, head, MDN_NONE);
        if (head.slot == 0) {
            mdn_store_update(store, mdn_store_apply(store, table, TABLE_DIRECTORY),
                             last / SEGMENT_BUCKETS, MDN_NONE);
        }
    }
}

/* Removes the husks of one bucket. Others may merge meanwhile. */
static inline void buckets_sweep(mdn_store *store, mdn_value table, size_t bucket) {
    size_t before = state_of(table)->entries;
    chain_link link = bucket_head(store, table, bucket);
    for (mdn_value entry; mdn_is_ref(entry = link_target(store, link));) {
        if (mdn_ephemeron_read(store, mdn_store_apply(store, entry, ENTRY_EPHEMERON), NULL, NULL)) {
            link = link_after(entry);
        } else {
            buckets_unlink(store, table, link);
        }
    }
    for (; before > state_of(table)->entries; before--) {
        buckets_shrink(store, table);
    }
}

/* Sweeps the next `count` buckets. It goes downwards, as merging does, so that it misses no husk.
 */
static inline void buckets_sweep_on(mdn_store *store, mdn_value table, size_t count) {
    table_state *state = state_of(table);
    for (; count > 0; count--) {
        bool wraps = state->next_swept == 0 || state->next_swept > state->buckets;
        state->next_swept = (wraps ? state->buckets : state->next_swept) - 1;
        buckets_sweep(store, table, state->next_swept);
    }
}

#endif
