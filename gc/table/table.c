/* The operations of table.h. They are a host of the Store like any other, so tables work under
 * every collector. */
#include "buckets.h"
#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <midden/events.h>
#include <string.h>

enum { SIGNATURE = 0x7ab1e5ed };

/* At two buckets for each insertion, husks never outnumber the other entries for long. */
enum { SWEPT_PER_INSERTION = 2 };

/* Interned objects whose hashes agree in the other bits are told apart by these. */
enum { RIVAL_BITS = 24 };

enum { ROOT_TABLE, ROOT_KEY, ROOT_VALUE, ROOT_COUNT };

static mdn_status refuse(mdn_store *store, const char *function, const char *expected) {
    return error_set(&mutator_of(store)->error, MDN_ERROR_USAGE, "%s: expected %s", function,
                     expected);
}

static bool need_table(mdn_store *store, mdn_value table, const char *function) {
    bool is_table = mdn_is_ref(table) && mdn_slot_count(table) == TABLE_SLOTS &&
                    mdn_byte_count(table) == sizeof(table_state) &&
                    state_of(table)->signature == SIGNATURE;
    return is_table || !refuse(store, function, "a table");
}

static bool need_keyed_table(mdn_store *store, mdn_value table, const char *function) {
    return need_table(store, table, function) &&
           (state_of(table)->kind != MDN_TABLE_INTERNED ||
            !refuse(store, function, "a table with keys, not one of MDN_TABLE_INTERNED"));
}

/* One to one, since each step can be undone. */
static uint64_t scatter(uint64_t word) {
    word = (word ^ word >> 32) * 0x9e3779b97f4a7c15;
    word = (word ^ word >> 29) * 0xd1342543de82ef95;
    return word ^ word >> 32;
}

/* No two keys share a position: immediates are even, and identities are made odd. False when there
 * is no memory for an identity. */
static bool locate(mdn_store *store, mdn_value key, uint64_t *position) {
    uint64_t code = mdn_is_ref(key) ? mdn_store_identity(store, key) << 1 | 1 : key.bits;
    *position = scatter(code);
    return code != 1;
}

static bool leads_to(const mdn_store *store, chain_link link, uint64_t position) {
    mdn_value entry = link_target(store, link);
    return mdn_is_ref(entry) && position_of(entry) == position;
}

/* False for a husk. */
static bool read_entry(mdn_store *store, mdn_value table, mdn_value entry, mdn_value *key,
                       mdn_value *value) {
    mdn_table_kind kind = state_of(table)->kind;
    mdn_value parts[2];
    if (kind == MDN_TABLE_STRONG) {
        parts[0] = mdn_store_apply(store, entry, ENTRY_KEY);
        parts[1] = mdn_store_apply(store, entry, ENTRY_VALUE);
    } else if (!mdn_ephemeron_read(store, mdn_store_apply(store, entry, ENTRY_EPHEMERON), &parts[0],
                                   &parts[1])) {
        return false;
    }
    if (key) {
        *key = parts[kind == MDN_TABLE_WEAK_VALUES];
    }
    if (value) {
        *value = parts[kind == MDN_TABLE_STRONG || kind == MDN_TABLE_WEAK_KEYS];
    }
    return true;
}

mdn_value mdn_table_create(mdn_store *store, mdn_frame *roots, uint16_t type, mdn_table_kind kind) {
    if (kind > MDN_TABLE_INTERNED) {
        refuse(store, "mdn_table_create", "one of the kinds in mdn_table_kind");
        return MDN_NONE;
    }
    mdn_value table =
        mdn_store_malloc(store, roots, mdn_shape_of(type, TABLE_SLOTS, sizeof(table_state)), NULL);
    if (!mdn_is_ref(table)) {
        return MDN_NONE;
    }
    *state_of(table) = (table_state){SIGNATURE, kind, .buckets = LEAST_BUCKETS};
    mdn_frame frame = mdn_frame_of(roots, &table, 1);
    return buckets_reserve(store, &frame, &table, 0) ? table : MDN_NONE;
}

/* The link to the key's entry, which may be a husk. */
static bool find(mdn_store *store, mdn_value table, mdn_value key, chain_link *link) {
    uint64_t position = 0;
    if (!locate(store, key, &position)) {
        return false; /* a key of the table would have had an identity already */
    }
    *link = buckets_seek(store, table, position);
    return leads_to(store, *link, position);
}

bool mdn_table_get(mdn_store *store, mdn_value table, mdn_value key, mdn_value *value) {
    chain_link link;
    return need_keyed_table(store, table, "mdn_table_get") && find(store, table, key, &link) &&
           read_entry(store, table, link_target(store, link), NULL, value);
}

bool mdn_table_remove(mdn_store *store, mdn_value table, mdn_value key) {
    chain_link link;
    if (!need_keyed_table(store, table, "mdn_table_remove") || !find(store, table, key, &link)) {
        return false;
    }
    bool was_alive = read_entry(store, table, link_target(store, link), NULL, NULL);
    buckets_unlink(store, table, link);
    buckets_shrink(store, table);
    return was_alive;
}

/* Sets the entry at `position`. The slots of `frame` are those up to ROOT_COUNT. */
static bool put(mdn_store *store, mdn_frame *frame, uint64_t position) {
    mdn_value *kept = frame->slots;
    mdn_table_kind kind = state_of(kept[ROOT_TABLE])->kind;
    uint16_t type = mdn_type(kept[ROOT_TABLE]);
    bool is_weak = kind != MDN_TABLE_STRONG;
    mdn_value fields[STRONG_ENTRY_SLOTS] = {MDN_NONE, kept[ROOT_KEY], kept[ROOT_VALUE]};
    size_t slots = is_weak ? WEAK_ENTRY_SLOTS : STRONG_ENTRY_SLOTS;
    if (is_weak) {
        bool swapped = kind == MDN_TABLE_WEAK_VALUES;
        fields[ENTRY_EPHEMERON] = mdn_ephemeron_create(store, frame, type, kept[ROOT_KEY + swapped],
                                                       kept[ROOT_VALUE - swapped]);
        if (!mdn_is_ref(fields[ENTRY_EPHEMERON])) {
            return false;
        }
    }
    chain_link link = buckets_seek(store, kept[ROOT_TABLE], position);
    if (leads_to(store, link, position)) {
        mdn_store_update(store, link_target(store, link), slots - 1, fields[slots - 1]);
        return true;
    }
    mdn_value entry =
        mdn_store_malloc(store, frame, mdn_shape_of(type, slots, sizeof position), fields);
    if (!mdn_is_ref(entry)) {
        return false;
    }
    memcpy(mdn_bytes(entry), &position, sizeof position);
    mdn_frame entry_frame = mdn_frame_of(frame, &entry, 1);
    if (!buckets_grow(store, &entry_frame, &kept[ROOT_TABLE])) {
        return false;
    }
    link = buckets_seek(store, kept[ROOT_TABLE], position);
    link_point(store, link_after(entry), link_target(store, link));
    link_point(store, link, entry);
    state_of(kept[ROOT_TABLE])->entries++;
    buckets_sweep_on(store, kept[ROOT_TABLE], is_weak ? SWEPT_PER_INSERTION : 0);
    return true;
}

/* Returns whether there were any husks. */
static bool sweep_all(mdn_store *store, mdn_value table) {
    table_state *state = state_of(table);
    size_t before = state->entries;
    for (size_t bucket = state->kind == MDN_TABLE_STRONG ? 0 : state->buckets; bucket-- > 0;) {
        if (bucket < state->buckets) {
            buckets_sweep(store, table, bucket);
        }
    }
    return state->entries < before;
}

/* Husks may be all that fills the heap, so they go before the table gives up. */
static bool put_or_sweep(mdn_store *store, mdn_frame *frame, uint64_t position) {
    return put(store, frame, position) ||
           (sweep_all(store, frame->slots[ROOT_TABLE]) && put(store, frame, position));
}

mdn_status mdn_table_set(mdn_store *store, mdn_frame *roots, mdn_value table, mdn_value key,
                         mdn_value value) {
    mdn_value kept[ROOT_COUNT] = {table, key, value};
    mdn_frame frame = mdn_frame_of(roots, kept, ROOT_COUNT);
    uint64_t position = 0;
    bool done = need_keyed_table(store, table, "mdn_table_set") && locate(store, key, &position) &&
                put_or_sweep(store, &frame, position);
    return done ? MDN_OK : mdn_store_error(store)->status;
}

static uint64_t hash_bytes(const char *bytes, size_t length) {
    uint64_t hash = scatter(length);
    for (size_t offset = 0; offset < length; offset += sizeof hash) {
        uint64_t word = 0;
        if (length - offset >= sizeof word) {
            memcpy(&word, bytes + offset, sizeof word);
        } else {
            memcpy(&word, bytes + offset, length - offset);
        }
        hash = scatter(hash ^ word);
    }
    return hash;
}

static bool has_content(mdn_value object, mdn_shape shape, const void *bytes) {
    return mdn_type(object) == shape.type && mdn_slot_count(object) == shape.slots &&
           mdn_byte_count(object) == shape.bytes &&
           (shape.bytes == 0 || memcmp(mdn_bytes(object), bytes, shape.bytes) == 0);
}

/* The interned object; or MDN_NONE, and the first free position for it. */
static mdn_value find_content(mdn_store *store, mdn_value table, mdn_shape shape, const void *bytes,
                              uint64_t *vacancy) {
    uint64_t hash = hash_bytes(bytes, shape.bytes) >> RIVAL_BITS;
    *vacancy = hash << RIVAL_BITS;
    for (mdn_value entry = link_target(store, buckets_seek(store, table, *vacancy));
         mdn_is_ref(entry) && position_of(entry) >> RIVAL_BITS == hash;
         entry = link_target(store, link_after(entry))) {
        mdn_value object;
        if (read_entry(store, table, entry, &object, NULL)) {
            if (has_content(object, shape, bytes)) {
                return object;
            }
            *vacancy += position_of(entry) == *vacancy;
        }
    }
    return MDN_NONE;
}

mdn_value mdn_table_intern(mdn_store *store, mdn_frame *roots, mdn_value table, mdn_shape shape,
                           const void *bytes) {
    if (!need_table(store, table, "mdn_table_intern")) {
        return MDN_NONE;
    }
    if (state_of(table)->kind != MDN_TABLE_INTERNED) {
        refuse(store, "mdn_table_intern", "a table of kind MDN_TABLE_INTERNED");
        return MDN_NONE;
    }
    uint64_t position = 0;
    mdn_value found = find_content(store, table, shape, bytes, &position);
    if (mdn_is_ref(found)) {
        return found;
    }
    mdn_value kept[ROOT_COUNT] = {table, MDN_NONE, MDN_NONE};
    mdn_frame frame = mdn_frame_of(roots, kept, ROOT_COUNT);
    kept[ROOT_KEY] = mdn_store_malloc(store, &frame, shape, NULL);
    if (!mdn_is_ref(kept[ROOT_KEY]) && sweep_all(store, kept[ROOT_TABLE])) {
        kept[ROOT_KEY] = mdn_store_malloc(store, &frame, shape, NULL);
    }
    if (!mdn_is_ref(kept[ROOT_KEY])) {
        return MDN_NONE;
    }
    if (shape.bytes > 0) {
        memcpy(mdn_bytes(kept[ROOT_KEY]), bytes, shape.bytes);
    }
    return put_or_sweep(store, &frame, position) ? kept[ROOT_KEY] : MDN_NONE;
}

size_t mdn_table_count(mdn_store *store, mdn_value table) {
    if (!need_table(store, table, "mdn_table_count")) {
        return 0;
    }
    table_state *state = state_of(table);
    if (state->kind != MDN_TABLE_STRONG) {
        const mdn_statistics *statistics = mdn_store_statistics(store);
        uint64_t worked = statistics->collections + statistics->gc_ns;
        if (state->counted_at != worked) {
            state->counted_at = worked;
            sweep_all(store, table);
        }
    }
    return state->entries;
}

bool mdn_table_next(mdn_store *store, mdn_value table, mdn_table_cursor *cursor, mdn_value *key,
                    mdn_value *value) {
    if (!need_table(store, table, "mdn_table_next")) {
        return false;
    }
    while (!cursor->ended) {
        mdn_value entry = link_target(store, buckets_seek(store, table, cursor->position));
        cursor->position = mdn_is_ref(entry)
                               ? position_of(entry) + 1
                               : bucket_end(table, bucket_of(table, cursor->position));
        cursor->ended = cursor->position == 0;
        if (mdn_is_ref(entry) && read_entry(store, table, entry, key, value)) {
            return true;
        }
    }
    return false;
}
