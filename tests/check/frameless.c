/* A host that keeps its references in C variables and passes no frames. Where they end up is the
 * compiler's choice, so frameless.sh builds this with several. */
#include <midden/collector.h>
#include <midden/threads.h>
#include <midden/weak.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) ((condition) ? (void)0 : fail(store, #condition, __LINE__))
#define APART __attribute__((noinline))

enum { HEAP_BYTES = 8 << 20, TEXT_BYTES = 600, LARGE_BYTES = 100000, KEPT = 200 };

_Noreturn static void fail(mdn_store *store, const char *claim, int line) {
    fprintf(stderr, "%s, line %d: expected %s\n", mdn_store_collector(store)->name, line, claim);
    exit(EXIT_FAILURE);
}

static mdn_value make(mdn_store *store, size_t slots, size_t bytes, const mdn_value *fields) {
    mdn_value object = mdn_store_malloc(store, NULL, mdn_shape_of(1, slots, bytes), fields);
    EXPECT(mdn_is_ref(object));
    return object;
}

static mdn_value cons(mdn_store *store, mdn_value first, mdn_value rest) {
    return make(store, 2, 0, (mdn_value[]){first, rest});
}

/* The number lies one object further, which only the heap refers to. */
static mdn_value box(mdn_store *store, intptr_t number) {
    return cons(store, cons(store, mdn_from_int(number), MDN_NONE), MDN_NONE);
}

static intptr_t unbox(mdn_store *store, mdn_value boxed) {
    return mdn_to_int(mdn_store_apply(store, mdn_store_apply(store, boxed, 0), 0));
}

/* Collects, and overwrites what was freed. */
APART static void churn(mdn_store *store) {
    for (int round = 0; round < 3; round++) {
        for (size_t made = 0; made < 2000; made++) {
            size_t bytes = made % 500 == 0 ? LARGE_BYTES : made % 4 * TEXT_BYTES / 3;
            memset(mdn_bytes(make(store, 2, bytes, NULL)), 0xee, bytes);
        }
        EXPECT(round != 1 || mdn_store_collect(store, NULL) == MDN_OK);
    }
}

static mdn_value make_tree(mdn_store *store, int depth) {
    return depth == 0 ? MDN_NONE
                      : cons(store, make_tree(store, depth - 1), make_tree(store, depth - 1));
}

static size_t count_tree(mdn_value tree) {
    return mdn_is_ref(tree) ? 1 + count_tree(mdn_slots(tree)[0]) + count_tree(mdn_slots(tree)[1])
                            : 0;
}

/* More than the heap holds, so a store that kept everything would run out. */
APART static void temporaries_live_and_garbage_dies(mdn_store *store) {
    mdn_value kept = make_tree(store, 12);
    for (int round = 0; round < 100; round++) {
        EXPECT(count_tree(make_tree(store, 12)) == 4095);
    }
    EXPECT(count_tree(kept) == 4095);
}

APART static void registers_are_roots(mdn_store *store) {
    mdn_value one = box(store, 1), two = box(store, 2), three = box(store, 3);
    mdn_value four = box(store, 4), five = box(store, 5), six = box(store, 6);
    churn(store);
    EXPECT(unbox(store, one) == 1 && unbox(store, two) == 2 && unbox(store, three) == 3);
    EXPECT(unbox(store, four) == 4 && unbox(store, five) == 5 && unbox(store, six) == 6);
}

APART static char *make_text(mdn_store *store, size_t bytes, size_t offset) {
    return (char *)memset(mdn_bytes(make(store, 1, bytes, NULL)), 'x', bytes) + offset;
}

/* Wipes the copies of a reference that calls which have returned left behind. */
APART static void clear_stack(void) {
    volatile char below[8192];
    for (size_t index = 0; index < sizeof below; index++) {
        below[index] = 0;
    }
}

APART static void inner_pointers_are_roots(mdn_store *store) {
    const char *middle = make_text(store, TEXT_BYTES, TEXT_BYTES / 2);
    const char *end = make_text(store, TEXT_BYTES, TEXT_BYTES);
    const char *deep = make_text(store, LARGE_BYTES, LARGE_BYTES - 1);
    clear_stack();
    churn(store);
    for (ptrdiff_t back = 1; back <= TEXT_BYTES / 2; back++) {
        EXPECT(middle[-back] == 'x' && end[-back] == 'x' && deep[-back] == 'x');
    }
}

APART static void fill(mdn_store *store, mdn_value *places) {
    for (intptr_t index = 0; index < KEPT; index++) {
        places[index] = box(store, index);
    }
}

APART static void expect_filled(mdn_store *store, const mdn_value *places) {
    for (intptr_t index = 0; index < KEPT; index++) {
        EXPECT(unbox(store, places[index]) == index);
    }
}

/* AddressSanitizer moves such an array off the stack. */
APART static void arrays_are_roots(mdn_store *store) {
    mdn_value local[KEPT];
    fill(store, local);
    churn(store);
    expect_filled(store, local);
}

APART static void ranges_are_roots_until_removed(mdn_store *store) {
    mdn_value *range = calloc(KEPT, sizeof *range);
    EXPECT(range && mdn_store_add_range(store, range, KEPT * sizeof *range) == MDN_OK);
    fill(store, range);
    churn(store);
    expect_filled(store, range);
    uint64_t identities[KEPT];
    for (size_t index = 0; index < KEPT; index++) {
        identities[index] = mdn_store_identity(store, range[index]);
    }
    mdn_store_remove_range(store, range);
    churn(store);
    size_t left = 0;
    for (size_t index = 0; index < KEPT; index++) {
        left += mdn_is_ref(mdn_store_find(store, identities[index]));
    }
    EXPECT(left < KEPT / 10 || mdn_store_collector(store)->traits & MDN_TRAIT_INCOMPLETE);
    free(range);
}

static void *churn_in_thread(void *first) {
    mdn_store *store = mdn_thread_attach(first, "other", NULL);
    if (store) {
        registers_are_roots(store);
        arrays_are_roots(store);
        mdn_thread_detach(store);
    }
    return store ? first : NULL;
}

APART static void a_blocked_thread_keeps_its_references(mdn_store *store) {
    mdn_value one = box(store, 1), two = box(store, 2), local[KEPT];
    fill(store, local);
    pthread_t other;
    void *result = NULL;
    mdn_thread_leave(store, NULL);
    EXPECT(pthread_create(&other, NULL, churn_in_thread, store) == 0);
    EXPECT(pthread_join(other, &result) == 0 && result);
    mdn_thread_enter(store);
    EXPECT(unbox(store, one) == 1 && unbox(store, two) == 2);
    expect_filled(store, local);
}

static bool passes(const mdn_collector *collector, size_t stress) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.conservative = true;
    options.stress = stress;
    options.heap_limit = collector->traits & MDN_TRAIT_INCOMPLETE ? 0 : HEAP_BYTES;
    mdn_error error;
    mdn_store *store = mdn_store_create(&options, &error);
    if (!store) {
        return !(collector->traits & MDN_TRAIT_CONSERVATIVE) && error.status == MDN_ERROR_USAGE &&
               strstr(error.message, "generational");
    }
    EXPECT(collector->traits & MDN_TRAIT_CONSERVATIVE);
    temporaries_live_and_garbage_dies(store);
    registers_are_roots(store);
    inner_pointers_are_roots(store);
    arrays_are_roots(store);
    ranges_are_roots_until_removed(store);
    a_blocked_thread_keeps_its_references(store);
    mdn_store_destroy(store);
    return true;
}

int main(void) {
    for (size_t index = 0; mdn_collector_at(index); index++) {
        if (!passes(mdn_collector_at(index), 0) || !passes(mdn_collector_at(index), 3001)) {
            fprintf(stderr, "%s refused wrongly\n", mdn_collector_at(index)->name);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
