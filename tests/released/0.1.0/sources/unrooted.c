/* A host with two rooting bugs, for checked mode to find. An argument selects the second. */
#include <midden/store.h>

#include <stdio.h>

enum { TYPE_NAME = 1, TYPE_PERSON };

static mdn_value make_name(mdn_store *store, mdn_frame *roots) {
    return mdn_store_malloc(store, roots, mdn_shape_of(TYPE_NAME, 0, 16), NULL);
}

static mdn_value make_person(mdn_store *store, mdn_frame *roots) {
    return mdn_store_malloc(store, roots, mdn_shape_of(TYPE_PERSON, 1, 0), NULL);
}

static void forget_a_root(mdn_store *store, mdn_frame *roots) {
    mdn_value name = make_name(store, roots); /* wrong: only a C variable holds it */
    roots->slots[0] = make_person(store, roots);
    mdn_store_update(store, roots->slots[0], 0, name);
}

static void skip_the_barrier(mdn_store *store, mdn_frame *roots) {
    roots->slots[0] = make_person(store, roots);
    mdn_value name = make_name(store, roots);
    ((mdn_value *)mdn_slots(roots->slots[0]))[0] = name; /* wrong: not through update */
    mdn_store_collect(store, roots);
}

int main(int argc, char **argv) {
    (void)argv;
    mdn_store *store = mdn_store_create(NULL, NULL);
    if (!store) {
        return 1;
    }
    mdn_value person = MDN_NONE;
    mdn_frame roots = mdn_frame_of(NULL, &person, 1);
    (argc > 1 ? skip_the_barrier : forget_a_root)(store, &roots);
    puts("all seems well");
    mdn_store_destroy(store);
    return 0;
}
