#include "tests/gc/fixture.h"

void fixture_open(fixture *test, const mdn_collector *collector, mdn_store_options options) {
    options.size = sizeof options;
    options.collector = collector->name;
    *test = (fixture){.store = mdn_store_create(&options, NULL)};
    test->frame = mdn_frame_of(NULL, test->roots, FIXTURE_ROOTS);
    REQUIRE(test->store);
}

void fixture_close(fixture *test) {
    CU_ASSERT_EQUAL(mdn_store_verify(test->store, &test->frame), MDN_OK);
    const mdn_statistics *statistics = mdn_store_statistics(test->store);
    CU_ASSERT(statistics->peak_heap_bytes <= statistics->heap_limit);
    mdn_store_destroy(test->store);
}

static mdn_value make(fixture *test, mdn_shape shape, const mdn_value *fields) {
    mdn_value object = mdn_store_malloc(test->store, &test->frame, shape, fields);
    if (!mdn_is_ref(object)) {
        unit_abort(mdn_store_error(test->store)->message, __FILE__, __LINE__);
    }
    return object;
}

mdn_value make_box(fixture *test, mdn_value content) {
    return make(test, mdn_shape_of(TYPE_BOX, 1, 0), &content);
}

mdn_value make_pair(fixture *test, mdn_value first, mdn_value rest) {
    return make(test, mdn_shape_of(TYPE_PAIR, 2, 0), (mdn_value[]){first, rest});
}

mdn_value make_vector(fixture *test, size_t slots, size_t bytes) {
    return make(test, mdn_shape_of(TYPE_VECTOR, slots, bytes), NULL);
}

void make_garbage(fixture *test, size_t bytes) {
    for (size_t made = 0; made < bytes; made += 128) {
        make_vector(test, 3, 96);
    }
}

mdn_value make_list(fixture *test, size_t count) {
    mdn_value list = MDN_NONE;
    for (size_t index = 0; index < count; index++) {
        list = make_pair(test, mdn_from_int((intptr_t)index), list);
    }
    return list;
}

bool is_list_of(mdn_value list, size_t count) {
    for (; count > 0 && mdn_is_ref(list) && int_in(list, 0) == (intptr_t)count - 1; count--) {
        list = mdn_slots(list)[1];
    }
    return count == 0 && !mdn_is_ref(list);
}

const mdn_statistics *collect(fixture *test) {
    REQUIRE(mdn_store_collect(test->store, &test->frame) == MDN_OK);
    return mdn_store_statistics(test->store);
}

void count_death(mdn_store *store, mdn_frame *frame, void *count) {
    (void)store, (void)frame;
    ++*(size_t *)count;
}
