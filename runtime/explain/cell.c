#include "runtime/explain/cell.h"

#include "interp/lib/print/printer.h"
#include "interp/values/record.h"
#include "runtime/explain/free_variables.h"

#include <midden/inspect.h>
#include <stdio.h>

enum { TEXT_BYTES = 72, FIELDS_SHOWN = 16 };

short_text cell_global_key(const global *variable) {
    return format_label("%p", (const void *)variable);
}

json_t *cell_code(source_span span) {
    char text[TEXT_BYTES + sizeof "...."] = "";
    size_t length = 0;
    for (size_t offset = span.start; span.source && offset < span.end; offset++) {
        char byte = span.source->text[offset];
        bool is_blank = (unsigned char)byte <= ' ';
        if (length >= TEXT_BYTES - 3 && (byte & 0xc0) != 0x80) {
            memcpy(text + length, "...", sizeof "...");
            break;
        }
        if (!is_blank || (length > 0 && text[length - 1] != ' ')) {
            text[length++] = (char)(is_blank ? ' ' : byte);
        }
    }
    return format_visible(text);
}

static json_t *written(const cell_viewer *viewer, mdn_value value) {
    char text[TEXT_BYTES];
    library_describe(viewer->interp, value, true, text, sizeof text);
    return format_visible(text);
}

static json_t *link_to(const char *name, const char *target) {
    return format_json("{s:o,s:s,s:s}", "name", format_visible(name), "value", target, "target",
                       target);
}

json_t *cell_field(cell_viewer *viewer, const char *name, mdn_value value) {
    const census_entry *entry = census_find(&viewer->census, value);
    if (entry) {
        return link_to(name, census_label(&viewer->census, entry).text);
    }
    return format_json("{s:o,s:o}", "name", format_visible(name), "value", written(viewer, value));
}

json_t *cell_left_out(size_t count) {
    return format_json("{s:s,s:o}", "name", "", "value", json_sprintf("and %zu more", count));
}

static json_t *environment_field(cell_viewer *viewer, const char *name, mdn_value frame) {
    return is_true(frame) ? cell_field(viewer, name, frame) : link_to(name, "global");
}

static const char *frame_origin(const core_node *binder) {
    if (binder->kind == CORE_LAMBDA) {
        return binder->name ? binder->name : "lambda";
    }
    return binder->kind == CORE_LETREC && binder->derived ? "a body's definitions" : "a block";
}

static void add_field(json_t *cell, json_t *field) {
    json_t *fields = json_object_get(cell, "fields");
    json_array_append_new(fields, field);
}

/* Whether there is room for field `index` of `count`. If not, says how many are left out. */
static bool has_room(json_t *cell, size_t index, size_t count) {
    if (index == FIELDS_SHOWN && index < count) {
        add_field(cell, cell_left_out(count - index));
    }
    return index < count && index < FIELDS_SHOWN;
}

static void set_title(json_t *cell, const char *before, const char *name, const char *after) {
    json_t *middle = format_visible(name);
    json_object_set_new(cell, "title",
                        json_sprintf("%s%s%s", before, json_string_value(middle), after));
    json_decref(middle);
}

static void describe_frame(cell_viewer *viewer, json_t *cell, mdn_value frame) {
    const core_node *binder = model_code(frame);
    set_title(cell, "frame of ", frame_origin(binder),
              model_is_library(binder) ? " (library)" : "");
    json_object_set_new(cell, "link",
                        environment_field(viewer, "parent", slot_of(frame, FRAME_PARENT)));
    for (size_t index = 0; has_room(cell, index, binder->variable_count); index++) {
        const core_variable *variable = binder->variables[index];
        if (!variable->introduced || variable->references) {
            add_field(cell, cell_field(viewer, variable->name,
                                       slot_of(frame, FRAME_FIRST_VARIABLE + index)));
        }
    }
}

typedef struct use_list {
    cell_viewer *viewer;
    mdn_value environment;
    json_t *uses;
} use_list;

static void add_use(void *context, const core_node *mention) {
    const use_list *list = context;
    cell_viewer *viewer = list->viewer;
    bool is_local = mention->kind == CORE_LOCAL || mention->kind == CORE_SET_LOCAL;
    const char *name = is_local ? mention->variable->name : mention->name;
    bool is_builtin = !is_local && !mdn_same(mention->global->value, VALUE_UNBOUND) &&
                      !json_object_get(viewer->globals, cell_global_key(mention->global).text);
    if (is_builtin || name[0] == '%' || json_array_size(list->uses) == FIELDS_SHOWN) {
        return;
    }
    if (viewer->interp->options.scope == MDN_SCOPING_DYNAMIC) {
        json_array_append_new(list->uses, format_json("{s:o,s:s,s:s}", "name", format_visible(name),
                                                      "value", "?", "in", "its caller"));
        return;
    }
    mdn_value frame =
        is_local ? model_frame_of(list->environment, mention->variable) : MODEL_GLOBAL_FRAME;
    json_t *use =
        cell_field(viewer, name,
                   is_local ? slot_of(frame, FRAME_FIRST_VARIABLE + mention->variable->index)
                            : mention->global->value);
    json_t *place = environment_field(viewer, "", frame);
    json_object_set(use, "in", json_object_get(place, "value"));
    json_decref(place);
    json_array_append_new(list->uses, use);
}

static void describe_code(cell_viewer *viewer, json_t *cell, mdn_value object,
                          mdn_value environment) {
    const core_node *code = model_code(object);
    json_object_set_new(cell, "link", environment_field(viewer, "frame", environment));
    if (!model_is_library(code)) {
        use_list list = {viewer, environment, format_json("[]")};
        free_variables_each(code, add_use, &list);
        json_object_set_new(cell, "uses", list.uses);
    }
}

static void describe_closure(cell_viewer *viewer, json_t *cell, mdn_value closure) {
    const core_node *code = model_code(closure);
    set_title(cell, code->name ? "closure " : "closure", code->name ? code->name : "",
              model_is_library(code) ? " (library)" : "");
    describe_code(viewer, cell, closure, slot_of(closure, CLOSURE_ENVIRONMENT));
}

static void describe_thunk(cell_viewer *viewer, json_t *cell, mdn_value thunk) {
    if (mdn_same(slot_of(thunk, THUNK_VALUE), VALUE_UNBOUND)) {
        describe_code(viewer, cell, thunk, slot_of(thunk, THUNK_ENVIRONMENT));
    } else {
        set_title(cell, "forced thunk", "", "");
        add_field(cell, cell_field(viewer, "value", slot_of(thunk, THUNK_VALUE)));
    }
}

/* The symbol that names a slot of a record, or else MDN_NONE. */
static mdn_value field_symbol(mdn_value object, size_t slot) {
    if (!has_type(object, TYPE_RECORD) || slot == 0) {
        return MDN_NONE;
    }
    mdn_value names = slot_of(slot_of(object, 0), RECORD_TYPE_FIELDS);
    for (size_t skipped = 1; skipped < slot && is_pair(names); skipped++) {
        names = cdr(names);
    }
    return is_pair(names) && has_type(car(names), TYPE_SYMBOL) ? car(names) : MDN_NONE;
}

static json_t *slot_name(mdn_value object, size_t slot) {
    mdn_value symbol = field_symbol(object, slot);
    if (mdn_is_ref(symbol)) {
        return format_visible_bytes(symbol_name_of(symbol)->text, symbol_name_of(symbol)->length);
    }
    if (is_pair(object)) {
        return format_string(slot == 0 ? "car" : "cdr");
    }
    return format_string(has_type(object, TYPE_BOX) ? "content" : format_label("%zu", slot).text);
}

static void describe_data(cell_viewer *viewer, json_t *cell, mdn_value object) {
    size_t count = mdn_slot_count(object);
    bool is_record = has_type(object, TYPE_RECORD);
    if (is_record) {
        size_t length;
        const char *name = record_type_name(slot_of(object, 0), &length);
        set_title(cell, "", format_label("%.*s", (int)length, name).text, "");
    } else if (is_pair(object) && cell_is_promise(cdr(object))) {
        set_title(cell, "stream ", "pair", "");
    }
    for (size_t slot = is_record; has_room(cell, slot, count); slot++) {
        json_t *name = slot_name(object, slot);
        add_field(cell, cell_field(viewer, json_string_value(name), slot_of(object, slot)));
        json_decref(name);
    }
    if (count == 0 && !has_type(object, TYPE_INTERNAL)) {
        add_field(cell, format_json("{s:s,s:o}", "name", "", "value", written(viewer, object)));
    }
}

bool cell_is_promise(mdn_value value) {
    return has_type(value, TYPE_RECORD) &&
           strcmp(symbol_name_of(slot_of(slot_of(value, 0), RECORD_TYPE_NAME))->text, "%promise") ==
               0;
}

bool cell_is_forced(mdn_value promise) {
    return strcmp(symbol_name_of(car(slot_of(promise, 1)))->text, "done") == 0;
}

/* A promise holds the pair (done . VALUE), or one with a closure. All are drawn as one cell. */
static void describe_promise(cell_viewer *viewer, json_t *cell, mdn_value promise) {
    mdn_value content = cdr(slot_of(promise, 1));
    set_title(cell, cell_is_forced(promise) ? "forced " : "", "promise", "");
    if (cell_is_forced(promise)) {
        add_field(cell, cell_field(viewer, "value", content));
    } else {
        describe_code(viewer, cell, content, slot_of(content, CLOSURE_ENVIRONMENT));
        json_object_set_new(cell, "code", cell_code(core_body(model_code(content))->span));
    }
}

int64_t cell_count(const cell_viewer *viewer, mdn_value object) {
    int64_t count = mdn_store_reference_count(viewer->census.store, object);
    const char *key;
    json_t *address;
    json_object_foreach(viewer->globals, key, address) {
        count -=
            count > 0 && mdn_same(((const global *)json_integer_value(address))->value, object);
    }
    return count;
}

json_t *cell_describe(cell_viewer *viewer, const census_entry *entry) {
    mdn_value object = entry->object;
    uint16_t type = mdn_type(object);
    const char *kind = mdn_interp_type_name(type);
    json_t *cell = format_json("{s:s,s:s,s:s,s:[],s:s}", "label",
                               census_label(&viewer->census, entry).text, "kind", kind, "title",
                               kind, "fields", "place", census_place(&viewer->census, object).text);
    if (type == TYPE_FRAME) {
        describe_frame(viewer, cell, object);
    } else if (type == TYPE_CLOSURE || type == TYPE_THUNK) {
        (type == TYPE_CLOSURE ? describe_closure : describe_thunk)(viewer, cell, object);
        json_object_set_new(cell, "code", cell_code(model_code(object)->span));
    } else if (cell_is_promise(object)) {
        describe_promise(viewer, cell, object);
    } else {
        describe_data(viewer, cell, object);
    }
    int64_t count = cell_count(viewer, object);
    if (count >= 0) {
        json_object_set_new(cell, "count", format_integer((uint64_t)count));
    }
    if (!entry->is_reachable) {
        json_object_set_new(cell, "unreachable", json_true());
    }
    if (!entry->is_reachable && entry->holders > 0) {
        json_object_set_new(cell, "in_cycle", json_true());
    }
    return cell;
}
