#include "gc/store/errors.h"
#include "gc/store/heap.h"

mdn_status mdn_finalizer_attach(mdn_store *store, mdn_value object, mdn_value companion,
                                mdn_finalizer *finalizer, void *context) {
    heap *owner = heap_of(store);
    finalizer_table *table = &owner->finalizers;
    if (!mdn_is_ref(object)) {
        return MDN_OK; /* an immediate never dies */
    }
    if (!ARRAY_RESERVE(table->ready, table->ready.count + table->watched.count + 1) ||
        !ARRAY_PUSH(table->watched, (finalizer_entry){object, companion, finalizer, context})) {
        return error_no_memory(&owner->error, "a finalizer");
    }
    return MDN_OK;
}

size_t mdn_store_run_finalizers(mdn_store *store, mdn_frame *roots) {
    finalizer_table *table = &heap_of(store)->finalizers;
    size_t count = 0;
    /* A finalizer may collect, attach, and call this again, so nothing is cached across one. */
    for (; table->next_ready < table->ready.count; count++) {
        finalizer_entry entry = table->ready.items[table->next_ready++];
        if (table->next_ready == table->ready.count) {
            table->next_ready = table->ready.count = 0;
        }
        mdn_value slots[] = {entry.object, entry.companion};
        mdn_frame frame = mdn_frame_of(roots, slots, 2);
        entry.run(store, &frame, entry.context);
    }
    return count;
}

bool finalizers_sweep(finalizer_table *table, mdn_scope scope, const mdn_tracer *tracer) {
    size_t first_new = table->ready.count;
    size_t kept = scope == MDN_SCOPE_ALL ? 0 : table->settled;
    for (size_t index = kept; index < table->watched.count; index++) {
        finalizer_entry entry = table->watched.items[index];
        if (weak_survives(tracer, &entry.object)) {
            table->watched.items[kept++] = entry;
        } else {
            table->ready.items[table->ready.count++] = entry;
        }
    }
    table->watched.count = table->settled = kept;
    /* Revived only now, so that one dead object does not hide another. */
    for (size_t index = first_new; index < table->ready.count; index++) {
        tracer->visit(tracer->context, &table->ready.items[index].object);
    }
    return table->ready.count > first_new;
}

void finalizers_visit_roots(finalizer_table *table, mdn_scope scope, mdn_slot_visitor *visit,
                            void *context) {
    size_t first = scope == MDN_SCOPE_ALL ? 0 : table->settled;
    for (size_t index = first; index < table->watched.count; index++) {
        roots_visit_value(&table->watched.items[index].companion, visit, context);
    }
    for (size_t index = table->next_ready; index < table->ready.count; index++) {
        visit(context, &table->ready.items[index].object);
        roots_visit_value(&table->ready.items[index].companion, visit, context);
    }
}
