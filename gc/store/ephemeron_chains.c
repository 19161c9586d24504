/* Chains of ephemerons, in which one's value leads to the next one's key.
 *
 * A collector does not say when it reaches a key. So the Store first explores the unreached objects
 * by itself, waking each ephemeron as its holder and key turn up, and then hands the values of the
 * woken ones to the collector. */
#include "base/word_map.h"
#include "gc/store/ephemerons.h"

#define EXPLORED SIZE_MAX

typedef struct sleeper {
    mdn_value value;
    unsigned awaited; /* how many of holder and key are still unreached */
} sleeper;

/* One link in the list of the sleepers that await an object. */
typedef struct wait_link {
    size_t sleeper;
    size_t next; /* position plus one */
} wait_link;

typedef struct exploration {
    const mdn_tracer *tracer;
    ARRAY_OF(sleeper) sleepers;
    ARRAY_OF(wait_link) links;
    ARRAY_OF(mdn_value) frontier;
    word_map objects; /* to the first link plus one, or EXPLORED */
} exploration;

static bool await(exploration *search, mdn_value object) {
    size_t *first = word_map_number(&search->objects, object.bits);
    if (!first || !ARRAY_PUSH(search->links, (wait_link){search->sleepers.count - 1, *first})) {
        return false;
    }
    *first = search->links.count;
    return true;
}

static bool add_sleeper(exploration *search, const ephemeron_view *view) {
    unsigned awaited = !view->holder_survives + !view->key_survives;
    return ARRAY_PUSH(search->sleepers, (sleeper){view->fields.value, awaited}) &&
           (view->holder_survives || await(search, view->holder)) &&
           (view->key_survives || await(search, view->fields.key)) &&
           (awaited > 0 || ARRAY_PUSH(search->frontier, view->fields.value));
}

static bool explore(exploration *search, mdn_value object) {
    size_t *state = word_map_number(&search->objects, object.bits);
    if (!state || *state == EXPLORED) {
        return state != NULL;
    }
    for (size_t link = *state; link > 0; link = search->links.items[link - 1].next) {
        sleeper *woken = &search->sleepers.items[search->links.items[link - 1].sleeper];
        if (--woken->awaited == 0 && !ARRAY_PUSH(search->frontier, woken->value)) {
            return false;
        }
    }
    *state = EXPLORED;
    for (size_t slot = 0; slot < mdn_slot_count(object); slot++) {
        mdn_value child = mdn_slots(object)[slot];
        if (!weak_survives(search->tracer, &child) && !ARRAY_PUSH(search->frontier, child)) {
            return false;
        }
    }
    return true;
}

void ephemeron_chains_trace(mdn_value newest, size_t count, const mdn_tracer *tracer) {
    exploration search = {.tracer = tracer};
    bool has_memory = true;
    for (mdn_value holder = newest; has_memory && count > 0; count--) {
        ephemeron_view view = ephemeron_look(tracer, holder);
        has_memory = view.value_survives || add_sleeper(&search, &view);
        holder = view.fields.next;
    }
    while (has_memory && search.frontier.count > 0) {
        has_memory = explore(&search, search.frontier.items[--search.frontier.count]);
    }
    for (size_t index = 0; index < search.sleepers.count; index++) {
        if (search.sleepers.items[index].awaited == 0) {
            tracer->visit(tracer->context, &search.sleepers.items[index].value);
        }
    }
    tracer->drain(tracer->context);
    free(search.sleepers.items);
    free(search.links.items);
    free(search.frontier.items);
    word_map_destroy(&search.objects);
}
