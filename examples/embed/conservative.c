/* The port of boehm.c. References stay in C variables, and no call is given any roots.
 *
 * Usage: conservative [COLLECTOR] */
#include <midden/threads.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WORD_SIZE = 16, NUMBERS = 200000 };
enum { TYPE_WORD = 1, TYPE_NODE };
enum { NODE_LEFT, NODE_RIGHT, NODE_WORD, NODE_SLOTS }; /* and in the raw bytes, the count */

static mdn_store *store;
static mdn_value words;

static mdn_value allocate(uint16_t type, size_t slots, size_t bytes, const mdn_value *fields) {
    mdn_value object = mdn_store_malloc(store, NULL, mdn_shape_of(type, slots, bytes), fields);
    if (!mdn_is_ref(object)) {
        fprintf(stderr, "%s\n", mdn_store_error(store)->message);
        exit(MDN_ERROR_MEMORY);
    }
    return object;
}

static long *count_of(mdn_value node) {
    return mdn_bytes(node);
}

static const char *word_of(mdn_value node) {
    return mdn_bytes(mdn_store_apply(store, node, NODE_WORD));
}

static mdn_value spell(long number) {
    mdn_value word = allocate(TYPE_WORD, 0, WORD_SIZE, NULL);
    snprintf(mdn_bytes(word), WORD_SIZE, "%ld", number);
    return word;
}

static mdn_value counted(mdn_value tree, mdn_value word) {
    mdn_value leaf[NODE_SLOTS] = {MDN_NONE, MDN_NONE, word};
    mdn_value copy =
        allocate(TYPE_NODE, NODE_SLOTS, sizeof(long), mdn_is_ref(tree) ? mdn_slots(tree) : leaf);
    *count_of(copy) = mdn_is_ref(tree) ? *count_of(tree) : 0;
    int order = strcmp(mdn_bytes(word), word_of(copy));
    if (order == 0) {
        ++*count_of(copy);
    } else {
        size_t side = order > 0 ? NODE_RIGHT : NODE_LEFT;
        mdn_store_update(store, copy, side, counted(mdn_store_apply(store, copy, side), word));
    }
    return copy;
}

static void print(mdn_value tree) {
    if (mdn_is_ref(tree)) {
        print(mdn_store_apply(store, tree, NODE_LEFT));
        printf("%s: %ld\n", word_of(tree), *count_of(tree));
        print(mdn_store_apply(store, tree, NODE_RIGHT));
    }
}

int main(int argc, char **argv) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = argc > 1 ? argv[1] : NULL;
    options.conservative = 1;
    mdn_error error;
    store = mdn_store_create(&options, &error);
    if (!store || mdn_store_add_range(store, &words, sizeof words) != MDN_OK) {
        fprintf(stderr, "%s\n", store ? mdn_store_error(store)->message : error.message);
        return MDN_ERROR_USAGE;
    }
    for (long number = 0; number < NUMBERS; number++) {
        words = counted(words, spell(number * number % 10));
    }
    print(words);
    mdn_store_destroy(store);
    return 0;
}
