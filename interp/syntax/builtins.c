#include "builtins.h"

#include "body.h"
#include "build.h"
#include "interp/instance/builtins.h"
#include "macro.h"
#include "reader.h"

static binding *add(front_end *front, front_environment *owner, identifier *name,
                    binding *meaning) {
    meaning->owner = meaning->owner ? meaning->owner : owner;
    meaning->defined = true;
    word_map_put(&owner->bindings, &front->permanent, (uintptr_t)name, meaning);
    return meaning;
}

void builtins_add_special_forms(front_end *front) {
    for (const special_form *const *table = front->special_forms; *table; table++) {
        for (const special_form *row = *table; row->name; row++) {
            binding *meaning = ARENA_NEW(&front->permanent, binding);
            meaning->kind = BINDING_SPECIAL;
            meaning->special = row;
            add(front, &front->system,
                syntax_intern(&front->identifiers, row->name, strlen(row->name)), meaning);
        }
    }
}

front_environment *builtins_environment(front_end *front, const builtin_module *module) {
    front_environment *found = module == builtin_modules
                                   ? &front->system
                                   : word_map_get(&front->modules, (uintptr_t)module);
    if (!found) {
        found = ARENA_NEW(&front->permanent, front_environment);
        found->module = module;
        word_map_put(&front->modules, &front->permanent, (uintptr_t)module, found);
    }
    return found;
}

/* A definition as another name, (define new old) or (define-syntax new old), shares its binding. */
static binding *define_from_text(front_end *front, front_environment *owner, const char *text) {
    source *origin = ARENA_NEW(&front->permanent, source);
    *origin = (source){.name = "<prelude>", .text = text, .length = strlen(text), .builtin = true};
    const syntax *form = reader_next(&(lexer_state){.source = origin,
                                                    .racket = true,
                                                    .identifiers = &front->identifiers,
                                                    .arena = &front->permanent,
                                                    .scratch = &front->scratch});
    const syntax *target = form->items[1];
    if (syntax_is_identifier(target) && syntax_is_identifier(form->items[2])) {
        return builtins_resolve(front, owner->module, form->items[2]->identifier);
    }
    if (syntax_is_spelled(form->items[0], "define-syntax")) {
        front->now.keeps_forms = true;
        return macro_define(front, form->items[2], owner, 0);
    }
    const syntax *name = syntax_is_identifier(target) ? target : target->items[0];
    binding *variable =
        environment_make_global(front, owner, name->identifier->text, VALUE_UNBOUND);
    variable->definition = form;
    return variable;
}

static binding *find_own(front_end *front, const builtin_module *module, identifier *name) {
    front_environment *owner = builtins_environment(front, module);
    binding *known = word_map_get(&owner->bindings, (uintptr_t)name);
    if (known || strlen(name->text) != name->length) {
        return known;
    }
    const primitive *row =
        owner == &front->system ? builtin_primitive(front->interp, name->text) : NULL;
    if (row) {
        mdn_value procedure = primitive_create(front->store, row);
        if (!mdn_is_ref(procedure)) {
            escape_out_of_memory(&front->escape);
        }
        return add(front, owner, name,
                   environment_make_global(front, owner, name->text, procedure));
    }
    const char *text = builtin_definition(front->interp, module->name, name->text);
    return text ? add(front, owner, name, define_from_text(front, owner, text)) : NULL;
}

binding *builtins_find(front_end *front, identifier *name) {
    return find_own(front, builtin_modules, name);
}

binding *builtins_find_in(front_end *front, const builtin_module *module, identifier *name) {
    binding *found = NULL;
    const builtin_module *seen;
    for (size_t step = 0; !found && (seen = module_seen(module, step)); step++) {
        found = find_own(front, seen, name);
    }
    return found;
}

binding *builtins_resolve(front_end *front, const builtin_module *module, identifier *name) {
    size_t length = strcspn(name->text, ":");
    const builtin_module *other = name->text[length] ? module_named(name->text, length) : NULL;
    if (other) {
        name =
            syntax_intern(&front->identifiers, name->text + length + 1, name->length - length - 1);
    }
    return builtins_find_in(front, other ? other : module, name);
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
        front->now.environment = builtins_environment(front, variable->owner->module);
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

void builtins_each_name(const front_end *front, const builtin_module *module, name_visitor *visit,
                        void *context) {
    builtin_each_definition(front->interp, module->name, visit, context);
    if (module != builtin_modules) {
        return;
    }
    builtin_each_primitive(front->interp, visit, context);
    for (const special_form *const *table = front->special_forms; *table; table++) {
        for (const special_form *row = *table; row->name; row++) {
            if (row->name[0] != '%') {
                visit(context, row->name);
            }
        }
    }
}
