/* A host with its own object types on the Store alone: a queue of named jobs.
 * Usage: store [COLLECTOR] */
#include <midden/events.h>
#include <midden/store.h>

#include <stdio.h>
#include <string.h>

enum { TYPE_TEXT = 1, TYPE_JOB };
enum { JOB_NAME, JOB_NUMBER, JOB_NEXT, JOB_SLOTS };
enum { OLDEST, NEWEST, QUEUE_ENDS };

static mdn_value make_text(mdn_store *store, mdn_frame *roots, const char *text) {
    size_t bytes = strlen(text) + 1;
    mdn_value object = mdn_store_malloc(store, roots, mdn_shape_of(TYPE_TEXT, 0, bytes), NULL);
    if (mdn_is_ref(object)) {
        memcpy(mdn_bytes(object), text, bytes);
    }
    return object;
}

/* Returns false when out of memory. */
static bool enqueue(mdn_store *store, mdn_frame *queue, int number) {
    char label[32];
    snprintf(label, sizeof label, "job %d", number);
    mdn_value name = make_text(store, queue, label);
    if (!mdn_is_ref(name)) {
        return false;
    }
    /* `name` needs no root, since malloc keeps its initial fields alive. It is stale afterwards. */
    mdn_value fields[JOB_SLOTS] = {name, mdn_from_int(number), MDN_NONE};
    mdn_value job = mdn_store_malloc(store, queue, mdn_shape_of(TYPE_JOB, JOB_SLOTS, 0), fields);
    if (!mdn_is_ref(job)) {
        return false;
    }
    /* Read from the frame only now: the allocations may have moved the queue. */
    if (mdn_is_ref(queue->slots[OLDEST])) {
        mdn_store_update(store, queue->slots[NEWEST], JOB_NEXT, job);
    } else {
        queue->slots[OLDEST] = job;
    }
    queue->slots[NEWEST] = job;
    return true;
}

int main(int argc, char **argv) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = argc > 1 ? argv[1] : NULL;
    options.heap_limit = 1 << 20;
    mdn_error error;
    mdn_store *store = mdn_store_create(&options, &error);
    if (!store) {
        fprintf(stderr, "%s\n", error.message);
        return (int)error.status;
    }

    mdn_value ends[QUEUE_ENDS] = {MDN_NONE, MDN_NONE};
    mdn_frame queue = mdn_frame_of(NULL, ends, QUEUE_ENDS);
    int made = 0;
    while (made < 100000 && enqueue(store, &queue, made)) {
        if (++made > 1000) {
            ends[OLDEST] = mdn_store_apply(store, ends[OLDEST], JOB_NEXT);
        }
    }

    error = *mdn_store_error(store);
    if (error.status == MDN_OK) {
        mdn_store_collect(store, &queue);
        printf("%d jobs went through 1 MiB\n", made);
        printf("the oldest is %s, and %zu objects are alive\n",
               (const char *)mdn_bytes(mdn_store_apply(store, ends[OLDEST], JOB_NAME)),
               mdn_store_statistics(store)->live_objects);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    mdn_store_destroy(store);
    return (int)error.status;
}
