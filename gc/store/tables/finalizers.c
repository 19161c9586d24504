#include "gc/store/tables/finalizers.h"

static size_t queue_room_needed(const finalizer_table *table) {
    return table->queue.count + table->watching.entries.count + 1;
}

bool finalizers_attach(finalizer_table *table, finalizer_entry entry) {
    finalizer_entry *added = PAGED_RESERVE(table->queue, queue_room_needed(table))
                                 ? table_add(&table->watching, entry.watched.object)
                                 : NULL;
    if (added) {
        entry.watched = added->watched;
        *added = entry;
    }
    return added != NULL;
}

static finalizer_entry *queued_at(const finalizer_table *table, uint64_t number) {
    return &table->queue.items[number - table->first];
}

static finalizer_entry *enqueue(finalizer_table *table, const finalizer_entry *entry) {
    table->revived_bytes += mdn_object_size(entry->watched.object);
    table->queue.items[table->queue.count] = *entry;
    return &table->queue.items[table->queue.count++];
}

void finalizers_queue(finalizer_table *table, finalizer_entry *entry) {
    enqueue(table, entry);
    table_remove(&table->watching, &entry->watched);
}

finalizer_entry finalizers_take(finalizer_table *table) {
    finalizer_entry entry = *queued_at(table, table->next++);
    size_t left = finalizers_end(table) - table->next;
    if (left <= table->queue.count / 8) {
        memmove(table->queue.items, queued_at(table, table->next), left * sizeof entry);
        table->first = table->next;
        table->queue.count = left;
    }
    return entry;
}

static size_t visit_companions(const finalizer_table *table, size_t from, size_t to,
                               mdn_slot_visitor *visit, void *context) {
    for (size_t position = from; position < to; position++) {
        finalizer_entry *entry = table_at(&table->watching, position);
        if (mdn_is_ref(entry->watched.object)) {
            visit_value(&entry->companion, visit, context);
        }
    }
    return to - from;
}

static size_t visit_queue(const finalizer_table *table, uint64_t from, uint64_t to,
                          mdn_slot_visitor *visit, void *context) {
    for (uint64_t number = from; number < to; number++) {
        visit(context, &queued_at(table, number)->watched.object);
        visit_value(&queued_at(table, number)->companion, visit, context);
    }
    return to - from;
}

size_t finalizers_visit_roots(finalizer_table *table, mdn_scope scope, mdn_slot_visitor *visit,
                              void *context) {
    uint64_t from = size_max(table->next, scope == MDN_SCOPE_ALL ? 0 : table->settled);
    return visit_companions(table, table_first_in(&table->watching, scope),
                            table->watching.entries.count, visit, context) +
           visit_queue(table, from, finalizers_end(table), visit, context);
}

typedef struct sweeper {
    finalizer_table *table;
    const mdn_tracer *tracer;
} sweeper;

static bool queue_if_dead(void *context, table_entry *entry) {
    sweeper *self = context;
    bool survives = weak_survives(self->tracer, &entry->object);
    if (!survives) {
        enqueue(self->table, (finalizer_entry *)entry);
    }
    return survives;
}

bool finalizers_sweep(finalizer_table *table, mdn_scope scope, const mdn_tracer *tracer) {
    size_t first_new = table->queue.count;
    table_sweep(&table->watching, scope, queue_if_dead, &(sweeper){table, tracer});
    for (size_t index = first_new; index < table->queue.count; index++) {
        tracer->visit(tracer->context, &table->queue.items[index].watched.object);
    }
    return table->queue.count > first_new;
}

size_t finalizers_visit_some(finalizer_table *table, size_t most, const mdn_tracer *tracer) {
    size_t from = table->watching_seen;
    table->watching_seen = size_min(table->watching.settled, from + most);
    size_t work =
        visit_companions(table, from, table->watching_seen, tracer->visit, tracer->context);
    uint64_t number = size_max(table->queue_seen, table->next);
    table->queue_seen = size_clamp(table->settled, number, number + most);
    return work + visit_queue(table, number, table->queue_seen, tracer->visit, tracer->context);
}

bool finalizers_condemn_some(finalizer_table *table, ptrdiff_t *steps, const mdn_tracer *tracer) {
    for (; table->condemned<table->watching.settled && * steps> 0; --*steps) {
        table_entry *entry = table_at(&table->watching, table->condemned++);
        entry->note = !weak_survives(tracer, &entry->object);
    }
    return table->condemned == table->watching.settled;
}

static bool revive_if_condemned(void *context, table_entry *entry) {
    sweeper *self = context;
    if (entry->note) {
        finalizer_entry *queued = enqueue(self->table, (finalizer_entry *)entry);
        self->tracer->visit(self->tracer->context, &queued->watched.object);
    }
    return !entry->note;
}

bool finalizers_revive_some(finalizer_table *table, ptrdiff_t *steps, const mdn_tracer *tracer) {
    return table_sweep_some(&table->watching, steps, revive_if_condemned,
                            &(sweeper){table, tracer});
}

bool finalizers_trim(finalizer_table *table, size_t most_bytes) {
    return table_trim(&table->watching, most_bytes) &&
           PAGED_TRIM(table->queue, queue_room_needed(table), most_bytes);
}

void finalizers_destroy(finalizer_table *table) {
    table_destroy(&table->watching);
    PAGED_DESTROY(table->queue);
    *table = (finalizer_table){.watching = table->watching};
}
