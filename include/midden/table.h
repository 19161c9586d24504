/* Hash tables keyed by identity, for caches, side data and interning.
 *
 * A table is an ordinary object: keep it in a root, and it is freed with its entries once it is
 * unreachable. It grows and shrinks a bucket at a time, so no insertion rehashes it. Threads that
 * share one need a lock of their own.
 *
 * A call on anything but a table of a fitting kind fails with MDN_ERROR_USAGE in mdn_store_error.
 */
#ifndef MDN_TABLE_H
#define MDN_TABLE_H

#include "store.h"

#ifdef MDN_CHECKED
#define mdn_table_create mdn_checked_table_create
#define mdn_table_get mdn_checked_table_get
#define mdn_table_set mdn_checked_table_set
#define mdn_table_remove mdn_checked_table_remove
#define mdn_table_intern mdn_checked_table_intern
#define mdn_table_count mdn_checked_table_count
#define mdn_table_next mdn_checked_table_next
#endif

MDN_BEGIN_DECLS

/* An entry is gone as soon as a collection finds its weak part dead. Immediates and static objects
 * never die. */
typedef enum mdn_table_kind {
    MDN_TABLE_STRONG,
    MDN_TABLE_WEAK_KEYS,   /* a value lives as long as its key, even if it refers to that key */
    MDN_TABLE_WEAK_VALUES, /* a key lives as long as its value, likewise */
    MDN_TABLE_INTERNED     /* a weak set of objects, found by their raw bytes: mdn_table_intern */
} mdn_table_kind;

/* The table and its inner objects all have the tag `type`. MDN_NONE on failure. */
MDN_API mdn_value mdn_table_create(mdn_store *store, mdn_frame *roots, uint16_t type,
                                   mdn_table_kind kind);

/* Keys are the same if mdn_same says so. Get and remove return whether the key was there, and
 * never collect; `value` may be NULL. A set that fails leaves the entries as they were. */
MDN_API bool mdn_table_get(mdn_store *store, mdn_value table, mdn_value key, mdn_value *value);
MDN_API mdn_status mdn_table_set(mdn_store *store, mdn_frame *roots, mdn_value table, mdn_value key,
                                 mdn_value value);
MDN_API bool mdn_table_remove(mdn_store *store, mdn_value table, mdn_value key);

/* The table's one object of this shape whose raw bytes are `bytes`. If there is none it is made,
 * with MDN_NONE in its slots. Its raw bytes must never change, and `bytes` must not lie in an
 * object that can move. MDN_NONE on failure. */
MDN_API mdn_value mdn_table_intern(mdn_store *store, mdn_frame *roots, mdn_value table,
                                   mdn_shape shape, const void *bytes);

/* The number of entries. The first count of a weak table after a collection visits them all. */
MDN_API size_t mdn_table_count(mdn_store *store, mdn_value table);

/* A place in a table. Start with all of it zero. */
typedef struct mdn_table_cursor {
    uint64_t position;
    bool ended;
} mdn_table_cursor;

/* Yields the next entry, or returns false at the end. `key` and `value` may be NULL; an interned
 * object is both. Between steps the host may collect and change the table: each entry that is there
 * throughout comes exactly once. */
MDN_API bool mdn_table_next(mdn_store *store, mdn_value table, mdn_table_cursor *cursor,
                            mdn_value *key, mdn_value *value);

MDN_END_DECLS

#endif
