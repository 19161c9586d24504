#include "gc/store/ephemerons.h"

#include "gc/store/heap.h"

mdn_value mdn_ephemeron_create(mdn_store *store, mdn_frame *roots, uint16_t type, mdn_value key,
                               mdn_value value) {
    mdn_value kept[] = {key, value};
    mdn_frame frame = mdn_frame_of(roots, kept, 2);
    mdn_value holder =
        mdn_store_malloc(store, &frame, mdn_shape_of(type, 0, sizeof(ephemeron)), NULL);
    if (mdn_is_ref(holder)) {
        ephemeron_list *list = &heap_of(store)->ephemerons;
        *ephemeron_of(holder) = (ephemeron){kept[0], kept[1], list->newest};
        list->newest = holder;
        list->count++;
    }
    return holder;
}

bool mdn_ephemeron_read(mdn_store *store, mdn_value holder, mdn_value *key, mdn_value *value) {
    const ephemeron *fields = ephemeron_of(holder);
    if (key) {
        *key = fields->key;
        weak_reveal(heap_of(store), *key);
    }
    if (value) {
        *value = fields->value;
        weak_reveal(heap_of(store), *value);
    }
    return !mdn_same(fields->next, EPHEMERON_BROKEN);
}

static size_t count_in_scope(const ephemeron_list *list, mdn_scope scope) {
    return list->count - (scope == MDN_SCOPE_ALL ? 0 : list->settled);
}

/* Returns whether it reached anything new. */
static bool trace_one_round(mdn_value holder, size_t count, const mdn_tracer *tracer) {
    bool reached = false;
    for (; count > 0; count--) {
        ephemeron_view view = ephemeron_look(tracer, holder);
        if (view.holder_survives && view.key_survives && !view.value_survives) {
            tracer->visit(tracer->context, &view.fields.value);
            tracer->drain(tracer->context);
            reached = true;
        }
        holder = view.fields.next;
    }
    return reached;
}

void ephemerons_trace(const ephemeron_list *list, mdn_scope scope, const mdn_tracer *tracer) {
    /* Rounds need no memory, and a few settle most heaps. A chain could take one for each link. */
    enum { ROUNDS_BEFORE_CHAINS = 3 };
    size_t count = count_in_scope(list, scope);
    for (size_t round = 1; trace_one_round(list->newest, count, tracer); round++) {
        if (round == ROUNDS_BEFORE_CHAINS) {
            ephemeron_chains_trace(list->newest, count, tracer);
        }
    }
}

void ephemerons_sweep(ephemeron_list *list, mdn_scope scope, const mdn_tracer *tracer) {
    mdn_value *link = &list->newest;
    mdn_value holder = list->newest;
    for (size_t left = count_in_scope(list, scope); left > 0; left--) {
        ephemeron_view view = ephemeron_look(tracer, holder);
        holder = view.fields.next;
        if (view.holder_survives && view.key_survives) {
            *ephemeron_of(view.holder) = view.fields;
            *link = view.holder;
            link = &ephemeron_of(view.holder)->next;
        } else {
            *ephemeron_of(view.holder) = (ephemeron){MDN_NONE, MDN_NONE, EPHEMERON_BROKEN};
            list->count--;
        }
    }
    *link = holder;
    list->settled = list->count;
}

void ephemerons_visit(ephemeron_list *list, mdn_slot_visitor *visit, void *context) {
    for (mdn_value *link = &list->newest; mdn_is_ref(*link); link = &ephemeron_of(*link)->next) {
        visit(context, link);
        roots_visit_value(&ephemeron_of(*link)->key, visit, context);
        roots_visit_value(&ephemeron_of(*link)->value, visit, context);
    }
}
