#include "gc/store/tables/ephemerons.h"

bool ephemeron_trace(mdn_value holder, const mdn_tracer *tracer, mdn_value *awaited) {
    bool holder_survives = weak_survives(tracer, &holder);
    ephemeron fields = *ephemeron_of(holder);
    *awaited = MDN_NONE;
    if (weak_survives(tracer, &fields.value)) {
        return false;
    }
    if (!holder_survives || !weak_survives(tracer, &fields.key)) {
        *awaited = holder_survives ? fields.key : holder;
        return false;
    }
    tracer->visit(tracer->context, &fields.value);
    return true;
}

ephemeron_search ephemerons_begin_search(object_table *table, mdn_scope scope,
                                         const mdn_tracer *tracer) {
    size_t first = table_first_in(table, scope);
    size_t end = scope == MDN_SCOPE_ALL ? table->settled : table->entries.count;
    return (ephemeron_search){table, tracer, first, end - first, 0, 0};
}

static uint32_t *bucket_of(const ephemeron_search *search, mdn_value object) {
    size_t position = search->first + table_hash(object) % (uint32_t)search->count;
    return &((table_entry *)table_at(search->table, position))->note;
}

static void examine(ephemeron_search *search, size_t position) {
    table_entry *entry = table_at(search->table, position);
    mdn_value awaited;
    ephemeron_trace(entry->object, search->tracer, &awaited);
    if (mdn_is_ref(awaited)) {
        uint32_t *bucket = bucket_of(search, awaited);
        entry->next = *bucket;
        *bucket = (uint32_t)position + 1;
    }
}

bool ephemerons_search(ephemeron_search *search, ptrdiff_t *steps) {
    enum { STEPS_PER_ENTRY = 3, PREFETCH_DISTANCE = 8 };
    if (!search->woken && search->examined == search->count) {
        return true;
    }
    do {
        size_t position = search->woken ? search->woken - 1 : search->first + search->examined++;
        if (search->woken) {
            search->woken = ((table_entry *)table_at(search->table, position))->next;
        } else if (search->examined + PREFETCH_DISTANCE < search->count) {
            const table_entry *ahead = table_at(search->table, position + PREFETCH_DISTANCE);
            __builtin_prefetch(ephemeron_of(ahead->object));
        }
        examine(search, position);
        *steps -= STEPS_PER_ENTRY;
    } while (*steps > 0 && (search->woken || search->examined < search->count));
    return false;
}

/* Those that wait for another object of the bucket just go back to waiting. */
void ephemerons_wake(ephemeron_search *search, mdn_value object) {
    if (search->count == 0) {
        return;
    }
    for (uint32_t *bucket = bucket_of(search, object), link; (link = *bucket) != 0;) {
        table_entry *entry = table_at(search->table, link - 1);
        *bucket = entry->next;
        entry->next = search->woken;
        search->woken = link;
    }
}

bool ephemeron_judge(void *tracer, table_entry *entry) {
    entry->note = 0;
    bool holder_survives = weak_survives(tracer, &entry->object);
    ephemeron *fields = ephemeron_of(entry->object);
    if (!holder_survives || !weak_survives(tracer, &fields->key)) {
        *fields = (ephemeron){MDN_NONE, MDN_NONE, true};
    }
    weak_survives(tracer, &fields->value);
    return !fields->broken;
}

void ephemerons_visit(object_table *table, mdn_slot_visitor *visit, void *context) {
    for (size_t position = 0; position < table->entries.count; position++) {
        table_entry *entry = table_at(table, position);
        if (mdn_is_ref(entry->object)) {
            visit(context, &entry->object);
            visit_value(&ephemeron_of(entry->object)->key, visit, context);
            visit_value(&ephemeron_of(entry->object)->value, visit, context);
        }
    }
}
