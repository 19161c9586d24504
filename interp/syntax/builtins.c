#include "builtins.h"

#include "body.h"
#include "build.h"
#include "interp/instance/builtins.h"
#include "macro.h"
#include "reader.h"

static binding *add(front_end *front, identifier *name, binding *meaning) {
    meaning->owner = &front->system;
    meaning->defined = true;
    word_map_put(&front->system.bindings, &front->permanent, (uintptr_t)name, meaning);
    return meaning;
}

void builtins_add_special_forms(front_end *front) {
    for (const special_form *const *table = front->special_forms; *table; table++) {
        for (const special_form *row = *table; row->name; row++) {
            binding *meaning = ARENA_NEW(&front->permanent, binding);
            meaning->kind = BINDING_SPECIAL;
            meaning->special = row;
            add(front, syntax_intern(&front->identifiers, row->name, strlen(row->name)), meaning);
        }
    }
}

static binding *add_from_prelude(front_end *front, identifier *name, const char *text,
                                 size_t length) {
    source *origin = ARENA_NEW(&front->permanent, source);
    *origin = (source){.name = "<prelude>", .text = text, .length = length, .builtin = true};
    const syntax *form = reader_next(&(lexer_state){.source = origin,
                                                    .identifiers = &front->identifiers,
                                                    .arena = &front->permanent,
                                                    .scratch = &front->scratch});
    if (syntax_is_spelled(form->items[0], "define-syntax")) {
        front->now.keeps_forms = true;
        return add(front, name, macro_define(front, form->items[2], &front->system, 0));
    }
    binding *variable = environment_make_global(front, &front->system, name->text, VALUE_UNBOUND);
    variable->definition = form;
    return add(front, name, variable);
}

binding *builtins_find(front_end *front, identifier *name) {
    binding *known = word_map_get(&front->system.bindings, (uintptr_t)name);
    if (known || strlen(name->text) != name->length) {
        return known;
    }
    const primitive *row = builtin_primitive(front->interp, name->text);
    if (row) {
        mdn_value procedure = primitive_create(front->store, row);
        if (!mdn_is_ref(procedure)) {
            escape_out_of_memory(&front->escape);
        }
        return add(front, name,
                   environment_make_global(front, &front->system, name->text, procedure));
    }
    const prelude_definition *written = builtin_definition(front->interp, name->text);
    return written ? add_from_prelude(front, name, written->text, written->length) : NULL;
}

void builtins_want(front_end *front, binding *variable) {
    if (variable->definition || variable->awaits_copy) {
        ARENA_PUSH(&front->permanent, &front->wanted, variable);
    }
}

typedef struct definition_list {
    node_list nodes;
    word_map started;
} definition_list;

/* The recursion is no deeper than the prelude's longest chain of definitions. */
static void define_wanted(front_end *front, size_t index, definition_list *definitions) {
    binding *variable = front->wanted.items[index];
    if ((!variable->definition && !variable->awaits_copy) ||
        word_map_get(&definitions->started, (uintptr_t)variable)) {
        return;
    }
    word_map_put(&definitions->started, &front->forms, (uintptr_t)variable, variable);
    size_t first = front->wanted.count;
    core_node *node;
    if (variable->definition) {
        scanned_body body = {0};
        body_scan(front, variable->definition, &body);
        node = body_finish_top_level(front, &body, variable->definition->span);
    } else {
        source_span nowhere = {0};
        node = build_global_write(front, CORE_DEFINE, nowhere, variable,
                                  build_reference(front, nowhere, variable->copied));
    }
    for (size_t mentioned = first; mentioned < front->wanted.count; mentioned++) {
        define_wanted(front, mentioned, definitions);
    }
    front->wanted.count = first;
    ARENA_PUSH(&front->forms, &definitions->nodes, node);
}

core_node *builtins_take_wanted(front_end *front) {
    definition_list definitions = {0};
    front->now.environment = &front->system;
    for (size_t index = 0; index < front->wanted.count; index++) {
        define_wanted(front, index, &definitions);
    }
    core_node *all = definitions.nodes.count
                         ? build_series(front, CORE_SEQUENCE, (source_span){0},
                                        definitions.nodes.items, definitions.nodes.count)
                         : NULL;
    /* Only now that nothing can fail do they stop waiting. */
    for (size_t index = 0; index < definitions.started.capacity; index++) {
        binding *variable = definitions.started.entries[index].value;
        if (variable) {
            variable->definition = NULL;
            variable->awaits_copy = false;
        }
    }
    front->wanted.count = 0;
    return all;
}

void builtins_each_name(const front_end *front, void (*visit)(void *context, const char *name),
                        void *context) {
    for (const special_form *const *table = front->special_forms; *table; table++) {
        for (const special_form *row = *table; row->name; row++) {
            visit(context, row->name);
        }
    }
    builtin_each_name(front->interp, visit, context);
}
