/* Times a full collection of one tree, traced by one thread and then by all that may be used.
 *
 * Usage: parallel [COLLECTOR [DEPTH]] */
#include <midden/events.h>
#include <stdio.h>
#include <stdlib.h>

enum { TYPE_NODE = 1, USUAL_DEPTH = 22, DEPTH_MAX = 30 };

/* MDN_NONE when out of memory. */
static mdn_value make_tree(mdn_store *store, mdn_frame *roots, long depth) {
    mdn_value children[2] = {MDN_NONE, MDN_NONE};
    mdn_frame frame = mdn_frame_of(roots, children, 2);
    for (size_t side = 0; depth > 1 && side < 2; side++) {
        children[side] = make_tree(store, &frame, depth - 1);
        if (!mdn_is_ref(children[side])) {
            return MDN_NONE;
        }
    }
    return mdn_store_malloc(store, roots, mdn_shape_of(TYPE_NODE, 2, 0), children);
}

static mdn_status measure(const char *collector, long depth, size_t gc_threads) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector;
    options.gc_threads = gc_threads;
    mdn_error error;
    mdn_store *store = mdn_store_create(&options, &error);
    if (!store) {
        fprintf(stderr, "%s\n", error.message);
        return error.status;
    }
    mdn_value tree = make_tree(store, NULL, depth);
    mdn_frame roots = mdn_frame_of(NULL, &tree, 1);
    /* The first collection also finishes what building the tree has left to do. */
    mdn_status status = mdn_is_ref(tree) ? mdn_store_collect(store, &roots) : MDN_ERROR_MEMORY;
    mdn_statistics before = *mdn_store_statistics(store);
    if (status == MDN_OK && (status = mdn_store_collect(store, &roots)) == MDN_OK) {
        const mdn_statistics *after = mdn_store_statistics(store);
        printf("%s: %zu objects in %.1f ms, and %.1f ms on other threads\n",
               gc_threads == 1 ? "one thread" : "all threads", after->live_objects,
               (double)(after->gc_ns - before.gc_ns) / 1e6,
               (double)(after->helper_cpu_ns - before.helper_cpu_ns) / 1e6);
    } else {
        fprintf(stderr, "%s\n", mdn_store_error(store)->message);
    }
    mdn_store_destroy(store);
    return status;
}

int main(int argc, char **argv) {
    const char *collector = argc > 1 ? argv[1] : NULL;
    long depth = argc > 2 ? strtol(argv[2], NULL, 10) : USUAL_DEPTH;
    if (depth < 1 || depth > DEPTH_MAX) {
        fprintf(stderr, "the depth must be from 1 to %d\n", DEPTH_MAX);
        return MDN_ERROR_USAGE;
    }
    mdn_status status = measure(collector, depth, 1);
    return (int)(status ? status : measure(collector, depth, 0));
}
