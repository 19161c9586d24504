/* Four threads allocate in one heap, and publish their results in a shared list without a lock.
 *
 * Usage: threads [COLLECTOR] */
#include <midden/threads.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { TYPE_PAIR = 1, TYPE_BOARD };
enum { FIRST, REST };
enum { WORKERS = 4, STARTS = 10000 };

typedef struct worker {
    pthread_t thread;
    mdn_store *first_store;
    mdn_handle *board; /* its one slot is the list of results */
    intptr_t first_start;
} worker;

static void require(bool condition, const char *message) {
    if (!condition) {
        fprintf(stderr, "%s\n", message);
        exit(1);
    }
}

static mdn_value pair(mdn_store *store, mdn_frame *roots, mdn_value first, mdn_value rest) {
    mdn_value made =
        mdn_store_malloc(store, roots, mdn_shape_of(TYPE_PAIR, 2, 0), (mdn_value[]){first, rest});
    require(mdn_is_ref(made), mdn_store_error(store)->message);
    return made;
}

static size_t length_of(const mdn_store *store, mdn_value list) {
    size_t length = 0;
    for (; mdn_is_ref(list); list = mdn_store_apply(store, list, REST)) {
        length++;
    }
    return length;
}

/* The numbers from `start` down to 1 by the rule of Collatz, the last first. */
static mdn_value path_from(mdn_store *store, mdn_frame *roots, intptr_t start) {
    mdn_value path = pair(store, roots, mdn_from_int(start), MDN_NONE);
    while (start != 1) {
        start = start % 2 ? 3 * start + 1 : start / 2;
        path = pair(store, roots, mdn_from_int(start), path);
    }
    return path;
}

/* Nothing in the loop takes roots, so no object moves during it. */
static void publish(mdn_store *store, const mdn_handle *board, mdn_value link) {
    mdn_value newest;
    do {
        newest = mdn_store_acquire(store, board->value, 0);
        mdn_store_update(store, link, REST, newest);
    } while (!mdn_store_compare_and_swap(store, board->value, 0, newest, link));
}

static void *work(void *argument) {
    const worker *self = argument;
    mdn_error error;
    mdn_store *store = mdn_thread_attach(self->first_store, "worker", &error);
    require(store != NULL, error.message);
    mdn_value longest = MDN_NONE;
    mdn_frame roots = mdn_frame_of(NULL, &longest, 1);
    for (intptr_t start = self->first_start; start <= STARTS; start += WORKERS) {
        mdn_value path = path_from(store, &roots, start);
        longest = length_of(store, path) > length_of(store, longest) ? path : longest;
    }
    mdn_value link = pair(store, &roots, longest, MDN_NONE);
    publish(store, self->board, link);
    mdn_thread_detach(store);
    return NULL;
}

int main(int argc, char **argv) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = argc > 1 ? argv[1] : NULL;
    mdn_error error;
    mdn_store *store = mdn_store_create(&options, &error);
    require(store != NULL, error.message);
    mdn_handle *board = mdn_handle_create(
        store, mdn_store_malloc(store, NULL, mdn_shape_of(TYPE_BOARD, 1, 0), NULL));
    require(board && mdn_is_ref(board->value), "out of memory");

    /* While this thread waits, it must not hold up the collections of the others. */
    worker workers[WORKERS];
    mdn_thread_leave(store, NULL);
    for (intptr_t index = 0; index < WORKERS; index++) {
        workers[index] = (worker){.first_store = store, .board = board, .first_start = index + 1};
        require(pthread_create(&workers[index].thread, NULL, work, &workers[index]) == 0,
                "no more threads");
    }
    for (size_t index = 0; index < WORKERS; index++) {
        pthread_join(workers[index].thread, NULL);
    }
    mdn_thread_enter(store);

    mdn_value results = mdn_store_acquire(store, board->value, 0);
    size_t longest = 0;
    for (mdn_value link = results; mdn_is_ref(link); link = mdn_store_apply(store, link, REST)) {
        size_t length = length_of(store, mdn_store_apply(store, link, FIRST));
        longest = length > longest ? length : longest;
    }
    printf("%zu results; the longest path has %zu numbers\n", length_of(store, results), longest);
    mdn_store_destroy(store);
    return 0;
}
