/* Compiled twice: plainly, and in checked mode. */
#include "tests/gc/fixture.h"

#include <midden/table.h>
#include <stdlib.h>
#include <string.h>

enum { TYPE_TABLE = 40, TYPE_TEXT };
enum { TABLE, KEYS, VALUES, SPARE };

static void open_with_table(fixture *test, const mdn_collector *collector,
                            mdn_store_options options, mdn_table_kind kind) {
    fixture_open(test, collector, options);
    test->roots[TABLE] = mdn_table_create(test->store, &test->frame, TYPE_TABLE, kind);
    REQUIRE(mdn_is_ref(test->roots[TABLE]));
}

static mdn_status set(fixture *test, mdn_value key, mdn_value value) {
    return mdn_table_set(test->store, &test->frame, test->roots[TABLE], key, value);
}

static size_t count(fixture *test) {
    return mdn_table_count(test->store, test->roots[TABLE]);
}

static mdn_value item(fixture *test, size_t root, size_t index) {
    return mdn_store_apply(test->store, test->roots[root], index);
}

static mdn_value intern(fixture *test, uint16_t type, const char *text) {
    return mdn_table_intern(test->store, &test->frame, test->roots[TABLE],
                            mdn_shape_of(type, 1, strlen(text)), text);
}

/* Half are objects, and half the immediates that an identity could be mistaken for. */
static void make_keys(fixture *test, size_t keys) {
    test->roots[KEYS] = make_vector(test, keys, 0);
    test->roots[VALUES] = make_vector(test, keys, 0);
    for (size_t index = 0; index < keys; index++) {
        mdn_value key = index % 2 ? make_box(test, MDN_NONE) : mdn_from_int((intptr_t)index / 2);
        mdn_store_update(test->store, test->roots[KEYS], index, key);
    }
}

/* VALUES is the model: it has the value of each key that is in the table. */
static void change_at_random(fixture *test, size_t index, bool adds, size_t *entries) {
    mdn_value expected = item(test, VALUES, index);
    mdn_value found = MDN_NONE;
    bool present = mdn_table_get(test->store, test->roots[TABLE], item(test, KEYS, index), &found);
    REQUIRE(present == mdn_is_ref(expected) && mdn_same(found, expected));
    mdn_value value = adds ? make_box(test, MDN_NONE) : MDN_NONE;
    mdn_store_update(test->store, test->roots[VALUES], index, value);
    mdn_value key = item(test, KEYS, index);
    REQUIRE(adds ? set(test, key, value) == MDN_OK
                 : mdn_table_remove(test->store, test->roots[TABLE], key) == present);
    *entries += (size_t)adds - present;
}

COLLECTOR_TEST(a_table_agrees_with_a_model_while_it_grows_and_shrinks) {
    enum { KEY_COUNT = 800, ROUND = 2500 };
    unsigned seed = 1;
    for (mdn_table_kind kind = MDN_TABLE_STRONG; kind < MDN_TABLE_INTERNED; kind++) {
        fixture test;
        open_with_table(&test, collector, (mdn_store_options){.stress = 97}, kind);
        make_keys(&test, KEY_COUNT);
        size_t entries = 0;
        for (size_t step = 0; step < 3 * ROUND; step++) {
            bool adds = rand_r(&seed) % 64 < (step / ROUND == 1 ? 1 : 56);
            change_at_random(&test, (size_t)rand_r(&seed) % KEY_COUNT, adds, &entries);
            REQUIRE(step % 100 != 0 || count(&test) == entries);
        }
        fixture_close(&test);
    }
}

COLLECTOR_TEST(an_entry_leaves_when_its_weak_part_dies) {
    enum { ENTRIES = 30 };
    for (mdn_table_kind kind = MDN_TABLE_STRONG; kind < MDN_TABLE_INTERNED; kind++) {
        fixture test;
        open_with_table(&test, collector, (mdn_store_options){.stress = 1, .verify = 1}, kind);
        test.roots[KEYS] = make_vector(&test, ENTRIES, 0);
        /* The other part refers to the weak one, which must not keep the entry. */
        for (size_t index = 0; index < ENTRIES; index++) {
            mdn_value other = make_box(&test, make_box(&test, mdn_from_int((intptr_t)index)));
            mdn_value weak = mdn_store_apply(test.store, other, 0);
            mdn_store_update(test.store, test.roots[KEYS], index, index % 3 ? MDN_NONE : weak);
            REQUIRE((kind == MDN_TABLE_WEAK_VALUES ? set(&test, other, weak)
                                                   : set(&test, weak, other)) == MDN_OK);
        }
        collect(&test);
        size_t expected = kind != MDN_TABLE_STRONG && frees(collector) ? ENTRIES / 3 : ENTRIES;
        size_t seen = 0;
        mdn_value parts[2];
        for (mdn_table_cursor cursor = {0};
             mdn_table_next(test.store, test.roots[TABLE], &cursor, &parts[0], &parts[1]); seen++) {
            bool swapped = kind == MDN_TABLE_WEAK_VALUES;
            CU_ASSERT(mdn_same(mdn_store_apply(test.store, parts[!swapped], 0), parts[swapped]));
        }
        CU_ASSERT_EQUAL(seen, expected);
        CU_ASSERT_EQUAL(count(&test), expected);
        fixture_close(&test);
    }
}

COLLECTOR_TEST(a_key_whose_value_died_is_absent_and_can_be_set_again) {
    fixture test;
    open_with_table(&test, collector, (mdn_store_options){0}, MDN_TABLE_WEAK_VALUES);
    for (intptr_t key = 0; key < 2; key++) {
        REQUIRE(set(&test, mdn_from_int(key), make_box(&test, MDN_NONE)) == MDN_OK);
    }
    collect(&test);
    mdn_value value = mdn_from_int(7);
    bool kept = !frees(collector);
    CU_ASSERT_EQUAL(mdn_table_get(test.store, test.roots[TABLE], mdn_from_int(0), &value), kept);
    CU_ASSERT(kept || mdn_to_int(value) == 7);
    CU_ASSERT_EQUAL(mdn_table_remove(test.store, test.roots[TABLE], mdn_from_int(0)), kept);
    REQUIRE(set(&test, mdn_from_int(1), mdn_from_int(5)) == MDN_OK);
    CU_ASSERT(mdn_table_get(test.store, test.roots[TABLE], mdn_from_int(1), &value));
    CU_ASSERT(mdn_to_int(value) == 5 && count(&test) == 1);
    fixture_close(&test);
}

COLLECTOR_TEST(a_walk_meets_each_lasting_entry_once_whatever_changes) {
    enum { LASTING = 100, PASSING = 30 };
    fixture test;
    open_with_table(&test, collector, (mdn_store_options){.stress = 211}, MDN_TABLE_STRONG);
    for (intptr_t key = 0; key < LASTING; key++) {
        REQUIRE(set(&test, mdn_from_int(key), MDN_NONE) == MDN_OK);
    }
    size_t visits[LASTING] = {0};
    intptr_t lowest = 0;
    size_t step = 0;
    mdn_value key;
    for (mdn_table_cursor cursor = {0};
         mdn_table_next(test.store, test.roots[TABLE], &cursor, &key, NULL);) {
        if (mdn_to_int(key) < 0) {
            continue;
        }
        visits[mdn_to_int(key)]++;
        bool grows = step++ / 25 % 2 == 0;
        for (size_t change = 0; change < PASSING; change++) {
            REQUIRE(grows
                        ? set(&test, mdn_from_int(--lowest), MDN_NONE) == MDN_OK
                        : mdn_table_remove(test.store, test.roots[TABLE], mdn_from_int(lowest++)));
        }
    }
    for (size_t index = 0; index < LASTING; index++) {
        CU_ASSERT_EQUAL(visits[index], 1);
    }
    fixture_close(&test);
}

COLLECTOR_TEST(interning_yields_one_object_for_each_shape_and_content) {
    static const char *const texts[] = {"", "a", "b", "12345678", "123456789", "123456780"};
    enum { TEXTS = sizeof texts / sizeof *texts, TYPES = 3 };
    fixture test;
    open_with_table(&test, collector, (mdn_store_options){.stress = 1, .verify = 1},
                    MDN_TABLE_INTERNED);
    test.roots[KEYS] = make_vector(&test, TEXTS * TYPES, 0);
    /* The same bytes under another type have the same hash. Between rounds, every other one dies.
     */
    for (size_t round = 0; round < 3; round++) {
        for (size_t index = 0; index < TEXTS * TYPES; index++) {
            const char *text = texts[index / TYPES];
            mdn_value object = intern(&test, TYPE_TEXT + index % TYPES, text);
            REQUIRE(mdn_is_ref(object) && mdn_type(object) == TYPE_TEXT + index % TYPES);
            CU_ASSERT(mdn_byte_count(object) == strlen(text) &&
                      memcmp(mdn_bytes(object), text, strlen(text)) == 0);
            mdn_value known = item(&test, KEYS, index);
            CU_ASSERT(!mdn_is_ref(known) || mdn_same(known, object));
            mdn_store_update(test.store, test.roots[KEYS], index, object);
        }
        CU_ASSERT_EQUAL(count(&test), TEXTS * TYPES);
        for (size_t index = round % 2; index < TEXTS * TYPES; index += 2) {
            mdn_store_update(test.store, test.roots[KEYS], index, MDN_NONE);
        }
        collect(&test);
    }
    CU_ASSERT_EQUAL(count(&test), TEXTS * TYPES / (frees(collector) ? 2 : 1));
    fixture_close(&test);
}

static bool add_numbered(fixture *test, mdn_table_kind kind, intptr_t number) {
    if (kind != MDN_TABLE_INTERNED) {
        return set(test, mdn_from_int(number), mdn_from_int(number)) == MDN_OK;
    }
    mdn_value object = intern(test, TYPE_TEXT, (char[]){(char)('a' + number), 0});
    if (mdn_is_ref(object)) {
        mdn_store_update(test->store, object, 0, test->roots[KEYS]);
        test->roots[KEYS] = object;
    }
    return mdn_is_ref(object);
}

/* Raising the limit on objects one by one makes each allocation fail in turn. */
COLLECTOR_TEST(running_out_of_memory_loses_no_entry) {
    for (mdn_table_kind kind = MDN_TABLE_STRONG; kind <= MDN_TABLE_INTERNED; kind++) {
        intptr_t added = 0;
        for (size_t objects = 1; added < 6; objects++) {
            fixture test;
            fixture_open(&test, collector, (mdn_store_options){.max_objects = objects});
            test.roots[TABLE] = mdn_table_create(test.store, &test.frame, TYPE_TABLE, kind);
            for (added = 0; mdn_is_ref(test.roots[TABLE]) && add_numbered(&test, kind, added);) {
                added++;
            }
            CU_ASSERT_EQUAL(mdn_store_error(test.store)->status, MDN_ERROR_MEMORY);
            CU_ASSERT(added == 0 || count(&test) == (size_t)added);
            for (intptr_t key = 0; kind != MDN_TABLE_INTERNED && key < added; key++) {
                CU_ASSERT(mdn_table_get(test.store, test.roots[TABLE], mdn_from_int(key), NULL));
            }
            fixture_close(&test);
        }
    }
}

static void expect_misuse(fixture *test, bool failed, const char *function) {
    const mdn_error *error = mdn_store_error(test->store);
    CU_ASSERT(failed && error->status == MDN_ERROR_USAGE);
    CU_ASSERT(strstr(error->message, function) == error->message);
}

COLLECTOR_TEST(misuse_of_a_table_names_the_function) {
    fixture test;
    open_with_table(&test, collector, (mdn_store_options){0}, MDN_TABLE_INTERNED);
    mdn_store *store = test.store;
    test.roots[SPARE] = make_box(&test, MDN_NONE);
    for (size_t root = TABLE; root <= SPARE; root++) {
        mdn_value wrong = test.roots[root];
        expect_misuse(&test, !mdn_table_get(store, wrong, MDN_NONE, NULL), "mdn_table_get");
        expect_misuse(&test, !mdn_table_remove(store, wrong, MDN_NONE), "mdn_table_remove");
        expect_misuse(&test, mdn_table_set(store, &test.frame, wrong, wrong, wrong),
                      "mdn_table_set");
    }
    expect_misuse(&test, !mdn_table_count(store, MDN_NONE), "mdn_table_count");
    expect_misuse(&test, !mdn_table_next(store, MDN_NONE, &(mdn_table_cursor){0}, NULL, NULL),
                  "mdn_table_next");
    expect_misuse(&test, !mdn_is_ref(mdn_table_create(store, &test.frame, 1, (mdn_table_kind)9)),
                  "mdn_table_create");
    test.roots[TABLE] = mdn_table_create(store, &test.frame, 1, MDN_TABLE_STRONG);
    expect_misuse(&test, !mdn_is_ref(intern(&test, 1, "a")), "mdn_table_intern");
    fixture_close(&test);
}
