#include "runtime/explain/snapshot.h"

#include "runtime/output/program.h"

#include <midden/inspect.h>
#include <midden/weak.h>
#include <stdlib.h>

typedef struct survey {
    cell_viewer *viewer;
    size_t reachable;
    size_t drawn; /* of those */
    json_t *stack;
    json_t *rooted; /* the labels that a global or the stack holds */
} survey;

static bool is_of_library(mdn_value object) {
    return (has_type(object, TYPE_FRAME) || has_type(object, TYPE_CLOSURE)) &&
           model_is_library(model_code(object));
}

static void add_root(survey *state, json_t *fields, json_t *field) {
    json_object_set_new(state->rooted, format_text(field, "target"), json_true());
    if (json_array_size(fields) < state->viewer->most_cells) {
        json_array_append(fields, field);
    }
    json_decref(field);
}

static void add_stack_root(void *context, model_root_kind kind, mdn_value root) {
    static const char *const names[] = {"current frame", "waiting frame", "pending value"};
    survey *state = context;
    const census_entry *entry = census_find(&state->viewer->census, root);
    if (!entry || entry->is_backstage) {
        return;
    }
    json_t *field = cell_field(state->viewer, names[kind], root);
    if (json_object_get(state->rooted, format_text(field, "target"))) {
        json_decref(field);
    } else {
        add_root(state, state->stack, field);
    }
}

static bool is_drawn(const cell_viewer *viewer, const census_entry *entry) {
    return !entry->is_backstage && !entry->is_part &&
           (viewer->shows_library || !has_type(entry->object, TYPE_RECORD_TYPE));
}

static void mark_parts(object_census *census) {
    for (size_t index = 0; index < census->count; index++) {
        mdn_value object = census->entries[index].object;
        if (!cell_is_promise(object)) {
            continue;
        }
        census_entry *state = census_find(census, slot_of(object, 1));
        census_entry *thunk =
            cell_is_forced(object) ? NULL : census_find(census, cdr(slot_of(object, 1)));
        state->is_part = true;
        if (thunk) {
            thunk->is_part = true;
        }
    }
}

/* Goes through what the program can reach, and borrows `is_reachable` for its marks. */
typedef struct tour {
    object_census *census;
    census_entry **waiting;
    size_t count;
} tour;

static void bring_on_stage(tour *walk, mdn_value value) {
    census_entry *entry = census_find(walk->census, value);
    if (entry && !entry->is_reachable && !has_type(value, TYPE_RECORD_TYPE)) {
        entry->is_reachable = true;
        entry->is_backstage = false;
        walk->waiting[walk->count++] = entry;
    }
}

static void bring_root_on_stage(void *walk, model_root_kind kind, mdn_value root) {
    if (kind == MODEL_ROOT_PENDING || !is_of_library(root)) {
        bring_on_stage(walk, root);
    }
}

static void clear_marks(object_census *census) {
    for (size_t index = 0; index < census->count; index++) {
        census->entries[index].is_reachable = census->entries[index].is_shown = false;
    }
}

static void set_stage(cell_viewer *viewer) {
    object_census *census = &viewer->census;
    tour walk = {census, program_require(calloc(census->count + 1, sizeof(census_entry *[1]))), 0};
    clear_marks(census);
    model_each_root(viewer->interp, bring_root_on_stage, &walk);
    const char *key;
    json_t *address;
    json_object_foreach(viewer->globals, key, address) {
        bring_on_stage(&walk, ((const global *)json_integer_value(address))->value);
    }
    while (walk.count > 0) {
        mdn_value object = walk.waiting[--walk.count]->object;
        for (size_t slot = 0; slot < mdn_slot_count(object); slot++) {
            bring_on_stage(&walk, slot_of(object, slot));
        }
    }
    free(walk.waiting);
    clear_marks(census);
    mark_parts(census);
}

static bool reach(void *context, mdn_value object, mdn_value holder, size_t slot) {
    (void)slot;
    survey *state = context;
    census_entry *entry = census_find(&state->viewer->census, object);
    if (entry) {
        entry->is_reachable = true;
        state->reachable++;
    }
    if (entry && is_drawn(state->viewer, entry)) {
        entry->is_shown = state->drawn++ < state->viewer->most_cells;
        if (!mdn_is_ref(holder) &&
            !json_object_get(state->rooted, census_label(&state->viewer->census, entry).text)) {
            add_root(state, state->stack, cell_field(state->viewer, "held by the library", object));
        }
    }
    return true;
}

static json_t *describe_globals(survey *state) {
    json_t *fields = format_json("[]");
    const char *key;
    json_t *address;
    json_object_foreach(state->viewer->globals, key, address) {
        const global *variable = (const global *)json_integer_value(address);
        add_root(state, fields, cell_field(state->viewer, variable->name, variable->value));
    }
    size_t left_out = json_object_size(state->viewer->globals) - json_array_size(fields);
    if (left_out) {
        json_array_append_new(fields, cell_left_out(left_out));
    }
    return fields;
}

/* Plays counting through on the unreachable objects. What is left above zero, a cycle holds. */
static void count_down(object_census *census) {
    size_t *released = program_require(calloc(census->count + 1, sizeof(size_t)));
    size_t waiting = 0;
    for (size_t index = 0; index < census->count; index++) {
        census_entry *entry = &census->entries[index];
        entry->holders = mdn_store_reference_count(census->store, entry->object);
        if (entry->holders == 0 && !entry->is_reachable) {
            released[waiting++] = index;
        }
    }
    while (waiting > 0) {
        mdn_value object = census->entries[released[--waiting]].object;
        for (size_t slot = 0; slot < mdn_slot_count(object); slot++) {
            census_entry *held = census_find(census, slot_of(object, slot));
            if (held && --held->holders == 0 && !held->is_reachable) {
                released[waiting++] = (size_t)(held - census->entries);
            }
        }
    }
    free(released);
}

/* Fills what room the `shown` reachable objects leave with the newest garbage. */
static void choose_garbage(cell_viewer *viewer, size_t shown) {
    for (size_t index = viewer->census.count; index-- > 0 && shown < viewer->most_cells;) {
        census_entry *entry = &viewer->census.entries[index];
        if (!entry->is_shown && is_drawn(viewer, entry) &&
            (viewer->shows_library || !is_of_library(entry->object))) {
            entry->is_shown = true;
            shown++;
        }
    }
}

json_t *snapshot_take(cell_viewer *viewer, mdn_frame *roots) {
    object_census *census = &viewer->census;
    census_update(census);
    set_stage(viewer);
    survey state = {viewer, 0, 0, format_json("[]"), format_json("{}")};
    model_each_root(viewer->interp, add_stack_root, &state);
    json_t *globals = describe_globals(&state);
    program_require(mdn_store_walk(census->store, roots, reach, &state) == MDN_OK ? viewer : NULL);
    json_decref(state.rooted);
    count_down(census);

    choose_garbage(viewer, state.drawn);
    json_t *cells = format_json("[]");
    for (size_t index = 0; index < census->count; index++) {
        if (census->entries[index].is_shown) {
            json_array_append_new(cells, cell_describe(viewer, &census->entries[index]));
        }
    }
    return format_json("{s:o,s:o,s:o,s:o,s:o}", "globals", globals, "stack", state.stack, "cells",
                       cells, "objects", format_integer(census->count), "reachable",
                       format_integer(state.reachable));
}

void snapshot_add_collection(cell_viewer *viewer, json_t *snapshot) {
    object_census *census = &viewer->census;
    size_t freed = 0;
    size_t moved = 0;
    size_t shown = 0;
    for (size_t index = 0; index < census->count; index++) {
        const census_entry *entry = &census->entries[index];
        mdn_value now = mdn_store_find(census->store, entry->identity);
        bool has_moved = mdn_is_ref(now) && !mdn_same(now, entry->object);
        freed += !mdn_is_ref(now);
        moved += has_moved;
        if (!entry->is_shown) {
            continue;
        }
        json_t *cell = json_array_get(json_object_get(snapshot, "cells"), shown++);
        int64_t count = mdn_is_ref(now) ? cell_count(viewer, now) : -1;
        if (!mdn_is_ref(now)) {
            json_object_set_new(cell, "freed", json_true());
        } else if (has_moved) {
            json_object_set_new(cell, "moved", format_string(census_place(census, now).text));
        }
        if (count >= 0) {
            json_object_set_new(cell, "new_count", format_integer((uint64_t)count));
        }
    }
    json_object_set_new(snapshot, "freed", format_integer(freed));
    json_object_set_new(snapshot, "moved", format_integer(moved));
    census_update(census);
}
