#include "runtime/explain/story.h"

#include "interp/lib/print/printer.h"
#include "interp/syntax/front.h"
#include "interp/values/record.h"
#include "runtime/explain/snapshot.h"
#include "runtime/output/program.h"

#include <stdlib.h>

static void cut(program_story *story, char *reason) {
    story->cut = reason;
    mdn_interp_interrupt(story->viewer.interp);
}

static bool has_room(program_story *story) {
    if (!story->cut && story->steps == story->settings.most_steps) {
        cut(story, program_format("Cut after %zu step%s; --max-steps=N shows more.", story->steps,
                                  story->steps == 1 ? "" : "s"));
    }
    return !story->cut;
}

static void add_place(const program_story *story, json_t *step, source_span span) {
    if (!span.source || span.source->builtin) {
        return;
    }
    source_location place = source_locate(span);
    json_object_set_new(step, "file", format_visible(span.source->name));
    json_object_set_new(step, "line", format_integer(place.line));
    json_object_set_new(step, "column", format_integer(place.column));
    if (strcmp(span.source->name, story->file) == 0) {
        json_object_set_new(step, "start", format_integer(span.start));
        json_object_set_new(step, "end", format_integer(span.end));
    }
}

/* Takes over `step` and `title`. */
static void tell(program_story *story, json_t *step, const char *kind, char *title,
                 source_span span) {
    json_object_set_new(step, "number", format_integer(++story->steps));
    json_object_set_new(step, "kind", json_string(kind));
    json_object_set_new(step, "title", format_visible(title));
    json_object_set_new(step, "printed", capture_take(story->capture));
    add_place(story, step, span);
    story->listener(story->context, step);
    json_decref(step);
    free(title);
}

/* The label of a heap object; of anything else, its written form. */
static char *mention(program_story *story, mdn_value value) {
    json_t *field = cell_field(&story->viewer, "", value);
    char *text = program_format("%s", format_text(field, "value"));
    json_decref(field);
    return text;
}

static void tell_form(program_story *story, const model_event *event) {
    mdn_interp *interp = story->viewer.interp;
    json_t *step = snapshot_take(&story->viewer, interp->roots);
    if (!mdn_same(event->subject, VALUE_UNSPECIFIED)) {
        char text[200];
        library_describe(interp, event->subject, true, text, sizeof text);
        const census_entry *entry = census_find(&story->viewer.census, event->subject);
        char *value = entry ? program_format("%s, which is %s",
                                             census_label(&story->viewer.census, entry).text, text)
                            : program_format("%s", text);
        json_object_set_new(step, "value", format_visible(value));
        free(value);
    }
    json_t *code = cell_code(event->node->span);
    tell(story, step, "form", program_format("%s", json_string_value(code)), event->node->span);
    json_decref(code);
}

/* The state at an error or at `exit`, while the stack is still there. */
static void tell_ending(program_story *story) {
    mdn_interp *interp = story->viewer.interp;
    const mdn_outcome *outcome = mdn_interp_outcome(interp);
    if (outcome->status < MDN_ERROR_MEMORY && has_room(story)) {
        char *title = outcome->exited ? program_format("exit with code %d", outcome->exit_code)
                                      : program_format("error: %s", outcome->message);
        tell(story, snapshot_take(&story->viewer, interp->roots),
             outcome->exited ? "form" : "error", title, model_position(interp));
    }
}

static char *title_of(program_story *story, const model_event *event, const char *subject) {
    const object_census *census = &story->viewer.census;
    switch (event->kind) {
    case MODEL_FRAME_MADE: {
        const core_node *binder = model_code(event->subject);
        return binder->kind == CORE_LAMBDA
                   ? program_format("call %s: new frame %s", binder->name ? binder->name : "lambda",
                                    subject)
                   : program_format("enter a block: new frame %s", subject);
    }
    case MODEL_ASSIGNED: {
        bool assigns = event->node->kind == CORE_SET_LOCAL || event->node->kind == CORE_SET_GLOBAL;
        return program_format("%s %s = %s", assigns ? "assign" : "define", event->name, subject);
    }
    case MODEL_OBJECT_MADE:
        return program_format("new %s %s", mdn_interp_type_name(mdn_type(event->subject)), subject);
    case MODEL_THUNK_FORCED:
        return program_format("thunk %s keeps its value and lets go of its frame", subject);
    default:
        if (story->untold == 0) {
            return program_format("%s changes the store", event->name);
        }
        short_text newest =
            census_label(&story->viewer.census, &census->entries[census->count - 1]);
        if (has_type(census->entries[census->count - 1].object, TYPE_RECORD) &&
            story->untold == 1) {
            return program_format("new record %s", newest.text);
        }
        return story->untold == 1 ? program_format("%s allocates %s", event->name, newest.text)
                                  : program_format("%s allocates %zu objects, the last %s",
                                                   event->name, story->untold, newest.text);
    }
}

static bool changes_the_store(const char *primitive_name) {
    return strcmp(primitive_name, "setbox") == 0 || strchr(primitive_name, '!');
}

static bool is_a_step(const program_story *story, const model_event *event) {
    if (event->kind == MODEL_PRIMITIVE_RAN) {
        bool is_chore = front_speaks_racket(story->viewer.interp->front) && event->name[0] == '%' &&
                        strcmp(event->name, "%record-set!") != 0;
        return story->untold > 0 || (changes_the_store(event->name) && !is_chore);
    }
    if (event->kind == MODEL_OBJECT_MADE || event->kind == MODEL_FRAME_MADE) {
        return !mdn_is_unmeasured(event->subject) &&
               (story->settings.shows_library || !model_is_library(model_code(event->subject)));
    }
    return event->kind != MODEL_ASSIGNED ||
           (!model_is_library(event->node) && event->name[0] != '%');
}

static const char *kind_of(const program_story *story, const model_event *event) {
    if (event->kind == MODEL_FRAME_MADE) {
        return model_code(event->subject)->kind == CORE_LAMBDA ? "call" : "block";
    }
    return event->kind == MODEL_THUNK_FORCED ? "force"
           : story->untold                   ? "allocation"
                                             : "assignment";
}

/* Whether a definition only gives the program its own copy of a procedure of the library. */
static bool copies_builtin(const core_node *node) {
    return node->kind == CORE_DEFINE && !node->span.source &&
           node->children[0]->kind == CORE_GLOBAL && node->children[0]->global->builtin;
}

static void observe(void *context, const model_event *event) {
    program_story *story = context;
    const core_node *node = event->node;
    if (story->cut || !node || copies_builtin(node)) {
        return;
    }
    if (event->kind == MODEL_ASSIGNED && node->kind == CORE_DEFINE && is_a_step(story, event)) {
        json_object_set_new(story->viewer.globals, cell_global_key(node->global).text,
                            format_integer((uintptr_t)node->global));
    }
    if (event->kind == MODEL_FORM_ENDED) {
        if (node->span.source && !model_is_library(node) && has_room(story)) {
            tell_form(story, event);
        }
    } else if (event->kind == MODEL_RUN_ENDED) {
        tell_ending(story);
    } else if (story->settings.every_step && is_a_step(story, event) && has_room(story)) {
        mdn_interp *interp = story->viewer.interp;
        char *subject = mention(story, event->subject);
        char *title = title_of(story, event, subject);
        json_t *step = snapshot_take(&story->viewer, interp->roots);
        tell(story, step, kind_of(story, event), title,
             !model_is_library(node) ? node->span : model_position(interp));
        free(subject);
    }
    story->untold = 0;
}

/* Racket's languages print and test with much library code, whose garbage would fill the picture.
 */
static bool is_backstage(const program_story *story, mdn_value object) {
    const mdn_interp *interp = story->viewer.interp;
    if (story->settings.shows_library || !model_runs_library(interp)) {
        return false;
    }
    return has_type(object, TYPE_RECORD_TYPE) ||
           (front_speaks_racket(interp->front) &&
            (!has_type(object, TYPE_RECORD) || record_type_is_opaque(slot_of(object, 0))));
}

static void note_allocation(void *context, mdn_value object) {
    program_story *story = context;
    if (story->cut) {
        return;
    }
    bool backstage = is_backstage(story, object);
    census_add(&story->viewer.census, object, backstage);
    story->untold += !backstage;
    if (story->viewer.census.count > STORY_OBJECTS_MAX) {
        cut(story,
            program_format("Cut: explain follows at most %d objects at once.", STORY_OBJECTS_MAX));
    }
}

static void note_pause(void *context, const mdn_pause *pause) {
    program_story *story = context;
    story->pause_kind = pause->kind;
    story->pause_cause = pause->cause;
}

static void before_collection(void *context, mdn_frame *roots) {
    program_story *story = context;
    json_decref(story->before_collection);
    story->before_collection = has_room(story) ? snapshot_take(&story->viewer, roots) : NULL;
}

static char *collection_title(const program_story *story) {
    static const char *const causes[] = {
        [MDN_CAUSE_ALLOCATION] = "an allocation needs room",
        [MDN_CAUSE_REQUEST] = "the program asked for it",
        [MDN_CAUSE_STRESS] = "of --gc-stress",
        [MDN_CAUSE_OBJECT_LIMIT] = "the store is full",
    };
    if (story->pause_kind == MDN_PAUSE_SLICE) {
        return program_format("one slice of a collection, because %s", causes[story->pause_cause]);
    }
    return program_format("%s collection, because %s", mdn_pause_kind_name(story->pause_kind),
                          causes[story->pause_cause]);
}

static void after_collection(void *context, mdn_frame *roots) {
    program_story *story = context;
    json_t *step = story->before_collection;
    story->before_collection = NULL;
    if (!has_room(story)) {
        json_decref(step);
        return;
    }
    char *title;
    if (step) {
        snapshot_add_collection(&story->viewer, step);
        title = collection_title(story);
    } else {
        /* A cycle in slices has no moment before it, so the dead can only be counted. */
        size_t before = story->viewer.census.count;
        step = snapshot_take(&story->viewer, roots);
        title = program_format("a collection in slices ends, and has freed %zu objects",
                               before - story->viewer.census.count);
    }
    tell(story, step, "collection", title, model_position(story->viewer.interp));
}

static void note_exhaustion(void *context, mdn_frame *roots) {
    program_story *story = context;
    if (has_room(story)) {
        tell(story, snapshot_take(&story->viewer, roots), "error",
             program_format("out of memory: there is no room for one more object"),
             model_position(story->viewer.interp));
    }
}

void story_begin(program_story *story, mdn_interp *interp) {
    story->viewer = (cell_viewer){interp,
                                  {.store = interp->store},
                                  story->settings.most_cells,
                                  story->settings.shows_library,
                                  format_json("{}")};
    mdn_listener listener = {.size = sizeof listener,
                             .context = story,
                             .before_collection = before_collection,
                             .after_collection = after_collection,
                             .pause = note_pause,
                             .allocation = note_allocation,
                             .out_of_memory = note_exhaustion};
    program_require(mdn_store_listen(interp->store, &listener) == MDN_OK ? story : NULL);
    model_observe(interp, observe, story);
}

void story_end(program_story *story) {
    mdn_interp *interp = story->viewer.interp;
    model_observe(interp, NULL, NULL);
    mdn_store_unlisten(interp->store, story);
    json_decref(story->before_collection);
    json_decref(story->viewer.globals);
    census_destroy(&story->viewer.census);
}
