/* Tracing ephemerons in one piece.
 *
 * A collector does not say when it reaches a key, so the Store goes round the table until nothing
 * changes. A chain, in which one's value leads to the next one's key, could take a round for each
 * link. So after a few rounds the Store explores the unreached objects by itself, as a tracer that
 * does say, and then hands the values that came due to the collector. */
#include "gc/store/tables/ephemerons.h"

typedef struct explorer {
    const mdn_tracer *tracer;
    word_map explored;
    ARRAY_OF(mdn_value) frontier;
    ARRAY_OF(mdn_value) values;
    bool out_of_memory; /* then the rounds do the rest */
} explorer;

static mdn_value reached_or_explored(void *context, mdn_value object) {
    explorer *self = context;
    bool reached = weak_survives(self->tracer, &object);
    return reached || word_map_get(&self->explored, object.bits) ? object : MDN_NONE;
}

static void note_value(void *context, mdn_value *slot) {
    explorer *self = context;
    self->out_of_memory |= !ARRAY_PUSH(self->values, *slot) || !ARRAY_PUSH(self->frontier, *slot);
}

static void explore(explorer *self, ephemeron_search *search, mdn_value object) {
    size_t *explored = word_map_number(&self->explored, object.bits);
    self->out_of_memory |= !explored;
    if (!explored || (*explored)++ > 0) {
        return;
    }
    ephemerons_wake(search, object);
    for (size_t slot = 0; slot < mdn_slot_count(object); slot++) {
        mdn_value child = mdn_slots(object)[slot];
        if (!weak_survives(self->tracer, &child) && !ARRAY_PUSH(self->frontier, child)) {
            self->out_of_memory = true;
        }
    }
}

static void trace_chains(object_table *table, mdn_scope scope, const mdn_tracer *tracer) {
    explorer self = {.tracer = tracer};
    mdn_tracer exploring = {&self, note_value, NULL, reached_or_explored};
    ephemeron_search search = ephemerons_begin_search(table, scope, &exploring);
    search.count = table->entries.count - search.first;
    for (ptrdiff_t steps = PTRDIFF_MAX;
         !self.out_of_memory && !ephemerons_search(&search, &steps);) {
        while (!self.out_of_memory && self.frontier.count > 0) {
            explore(&self, &search, self.frontier.items[--self.frontier.count]);
        }
    }
    for (size_t position = search.first; position < table->entries.count; position++) {
        ((table_entry *)table_at(table, position))->note = 0;
    }
    for (size_t index = 0; index < self.values.count; index++) {
        tracer->visit(tracer->context, &self.values.items[index]);
    }
    tracer->drain(tracer->context);
    free(self.values.items);
    free(self.frontier.items);
    word_map_destroy(&self.explored);
}

/* Returns whether it reached anything new while something still waits. */
static bool trace_one_round(const object_table *table, mdn_scope scope, const mdn_tracer *tracer) {
    bool reached = false;
    bool waits = false;
    for (size_t position = table_first_in(table, scope); position < table->entries.count;
         position++) {
        mdn_value awaited;
        if (ephemeron_trace(((table_entry *)table_at(table, position))->object, tracer, &awaited)) {
            tracer->drain(tracer->context);
            reached = true;
        }
        waits |= mdn_is_ref(awaited);
    }
    return reached && waits;
}

void ephemerons_trace(object_table *table, mdn_scope scope, const mdn_tracer *tracer) {
    enum { ROUNDS_BEFORE_CHAINS = 3 };
    for (size_t round = 1; trace_one_round(table, scope, tracer); round++) {
        if (round == ROUNDS_BEFORE_CHAINS) {
            trace_chains(table, scope, tracer);
        }
    }
}
