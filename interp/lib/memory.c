/* What programs see of the collector: collections, statistics, weak boxes, ephemerons and the
 * queues behind guardians. */
#include "interp/instance/keeper.h"
#include "interp/lib/support/arguments.h"

#include <midden/events.h>
#include <midden/weak.h>

PRIMITIVE(collect_garbage) {
    if (mdn_store_collect(interp->store, interp->roots) != MDN_OK) {
        fail_store(interp);
    }
    keepers_sweep(interp, SIZE_MAX);
    interp_run_finalizers(interp);
    return VALUE_UNSPECIFIED;
}

static mdn_value literal_symbol(mdn_interp *interp, const char *name) {
    return must_allocate(
        interp, symbol_intern_unmeasured(interp->store, &interp->symbols, name, strlen(name), 0));
}

PRIMITIVE(statistics) {
    mdn_statistics now = *mdn_store_statistics(interp->store);
    const struct {
        const char *name;
        uint64_t count;
    } rows[] = {
        {"collections", now.collections},
        {"full-collections", now.full_collections},
        {"gc-ns", now.gc_ns},
        {"allocated-bytes", now.allocated_bytes},
        {"live-bytes", now.live_bytes},
        {"live-objects", now.live_objects},
        {"heap-bytes", now.heap_bytes},
        {"peak-heap-bytes", now.peak_heap_bytes},
        {"heap-limit", now.heap_limit},
    };
    ROOTED(interp, list, VALUE_NULL);
    for (size_t index = sizeof rows / sizeof rows[0]; index-- > 0;) {
        intptr_t figure = rows[index].count < FIXNUM_MAX ? (intptr_t)rows[index].count : FIXNUM_MAX;
        mdn_value row =
            make_pair(interp, literal_symbol(interp, rows[index].name), from_fixnum(figure));
        list = make_pair(interp, row, list);
    }
    mdn_value row = make_pair(interp, literal_symbol(interp, "collector"),
                              literal_symbol(interp, now.collector));
    return make_pair(interp, row, list);
}

PRIMITIVE(weak_box_new) {
    return must_allocate(interp, mdn_ephemeron_create(interp->store, interp->roots, TYPE_WEAK_BOX,
                                                      arguments[0], MDN_NONE));
}

PRIMITIVE(ephemeron_new) {
    return must_allocate(interp, mdn_ephemeron_create(interp->store, interp->roots, TYPE_EPHEMERON,
                                                      arguments[0], arguments[1]));
}

PREDICATE(weak_box_test, has_type(value, TYPE_WEAK_BOX))
PREDICATE(ephemeron_test, has_type(value, TYPE_EPHEMERON))

static mdn_value need_ephemeron(mdn_interp *interp, mdn_value value) {
    return need_type(interp, value, TYPE_EPHEMERON, "an ephemeron");
}

PREDICATE(broken_test,
          !mdn_ephemeron_read(interp->store, need_ephemeron(interp, value), NULL, NULL))

/* Once it is broken: the optional second argument, or #f. */
static mdn_value read_weak(mdn_interp *interp, const mdn_value *arguments, size_t count,
                           bool wants_key) {
    mdn_value part;
    if (mdn_ephemeron_read(interp->store, arguments[0], wants_key ? &part : NULL,
                           wants_key ? NULL : &part)) {
        return part;
    }
    return count > 1 ? arguments[1] : VALUE_FALSE;
}

PRIMITIVE(weak_box_value) {
    need_type(interp, arguments[0], TYPE_WEAK_BOX, "a weak box");
    return read_weak(interp, arguments, count, true);
}

PRIMITIVE(ephemeron_key) {
    need_ephemeron(interp, arguments[0]);
    return read_weak(interp, arguments, count, true);
}

PRIMITIVE(ephemeron_datum) {
    need_ephemeron(interp, arguments[0]);
    return read_weak(interp, arguments, count, false);
}

/* Being an argument keeps the object alive up to this call. */
PRIMITIVE(reference_barrier) {
    return VALUE_UNSPECIFIED;
}

/* A guardian's queue is a pair whose car lists its dead objects. Each object's companion is the
 * pair that will link it in, so the finalizer needs no memory; till then its cdr is the queue. */
static void enqueue(mdn_store *store, mdn_frame *frame, void *context) {
    (void)context;
    mdn_value link = frame->slots[1];
    mdn_value queue = cdr(link);
    mdn_store_update(store, link, 0, frame->slots[0]);
    mdn_store_update(store, link, 1, car(queue));
    mdn_store_update(store, queue, 0, link);
}

/* (%guard-object! queue object) */
PRIMITIVE(guard_object) {
    if (mdn_is_ref(arguments[1]) && !mdn_is_static(arguments[1])) {
        mdn_value link = make_pair(interp, VALUE_FALSE, arguments[0]);
        if (mdn_finalizer_attach(interp->store, arguments[1], link, enqueue, NULL) != MDN_OK) {
            fail_memory(interp);
        }
    }
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(take_guarded) {
    interp_run_finalizers(interp);
    mdn_value link = car(arguments[0]);
    if (is_null(link)) {
        return VALUE_FALSE;
    }
    set_slot(interp, arguments[0], 0, cdr(link));
    return car(link);
}

const primitive memory_primitives[] = {
    {"collect-garbage", collect_garbage, 0, 0},     {"gc-stats", statistics, 0, 0},
    {"make-weak-box", weak_box_new, 1, 1},          {"weak-box?", weak_box_test, 1, 1},
    {"weak-box-value", weak_box_value, 1, 2},       {"make-ephemeron", ephemeron_new, 2, 2},
    {"ephemeron?", ephemeron_test, 1, 1},           {"ephemeron-broken?", broken_test, 1, 1},
    {"ephemeron-key", ephemeron_key, 1, 2},         {"ephemeron-datum", ephemeron_datum, 1, 2},
    {"reference-barrier", reference_barrier, 1, 1}, {"%guard-object!", guard_object, 2, 2},
    {"%take-guarded!", take_guarded, 1, 1},         {0},
};
