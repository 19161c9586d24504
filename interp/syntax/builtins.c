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
    environment_put(front, owner, name, meaning);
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

typedef struct macro_request {
    front_end *front;
    front_environment *owner;
    const syntax *transformer;
    binding *meaning;
} macro_request;

static void compile_macro(void *argument) {
    macro_request *request = argument;
    request->meaning = macro_define(request->front, request->transformer, request->owner, 0);
}

/* It must outlive the form that happens to mention it first, so it is kept apart from that. */
static binding *define_macro(front_end *front, front_environment *owner,
                             const syntax *transformer) {
    macro_request request = {front, owner, transformer, NULL};
    memory_arena outer = front->forms;
    front->forms = (memory_arena){.escape = &front->escape};
    bool succeeded = escape_catch(&front->escape, compile_macro, &request);
    arena_merge(&front->permanent, &front->forms);
    front->forms = outer;
    if (!succeeded) {
        escape_with(&front->escape, front->escape.cause);
    }
    return request.meaning;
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
        return define_macro(front, owner, form->items[2]);
    }
    const syntax *name = syntax_is_identifier(target) ? target : target->items[0];
    binding *variable = environment_make_global(front, owner, name->identifier, VALUE_UNBOUND);
    variable->definition = form;
    return variable;
}

static binding *find_own(front_end *front, const builtin_module *module, identifier *name) {
    front_environment *owner = builtins_environment(front, module);
    binding *known = environment_get(front, owner, name);
    if (known) {
        return known;
    }
    const primitive *row =
        owner == &front->system ? builtin_primitive(front->interp, name->text) : NULL;
    if (row) {
        mdn_value procedure = primitive_create(front->store, row);
        if (!mdn_is_ref(procedure)) {
            escape_out_of_memory(&front->escape);
        }
        return add(front, owner, name, environment_make_global(front, owner, name, procedure));
    }
    const char *text = builtin_definition(front->interp, module->name, name->text);
    if (!text) {
        return NULL;
    }
    keeper *outer = front_switch_text(front, keepers_root(front->interp));
    known = add(front, owner, name, define_from_text(front, owner, text));
    front_switch_text(front, outer);
    return known;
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

/* It waits until its definition has run, which a lack of memory or an interrupt may prevent. */
static bool is_waiting(const binding *variable) {
    return (variable->definition || variable->awaits_copy) &&
           mdn_same(variable->global->value, VALUE_UNBOUND);
}

void builtins_want(front_end *front, binding *variable) {
    if (is_waiting(variable)) {
        keeper *outer = front_switch_text(front, keepers_root(front->interp));
        keeper_keep_once(front->now.text, variable->holder, &variable->kept_by);
        front_switch_text(front, outer);
        ARENA_PUSH(&front->permanent, &front->wanted, variable);
    }
}

typedef struct definition_list {
    node_list nodes;
    ARENA_LIST(binding *) variables; /* in the same order */
    word_map started;
} definition_list;

/* The recursion is no deeper than the prelude's longest chain of definitions. */
static void define_wanted(front_end *front, size_t index, definition_list *definitions) {
    binding *variable = front->wanted.items[index];
    if (!is_waiting(variable) || word_map_get(&definitions->started, (uintptr_t)variable)) {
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
    ARENA_PUSH(&front->forms, &definitions->variables, variable);
}

core_node *builtins_take_wanted(front_end *front) {
    definition_list definitions = {0};
    keeper *form = front->now.form;
    keeper *text = front_switch_text(front, keepers_root(front->interp));
    front->now.form = front->now.text;
    for (size_t index = 0; index < front->wanted.count; index++) {
        define_wanted(front, index, &definitions);
    }
    core_node *all = definitions.nodes.count
                         ? build_series(front, CORE_SEQUENCE, (source_span){0},
                                        definitions.nodes.items, definitions.nodes.count)
                         : NULL;
    /* Should they fail to run, the next form must find those that are left among the wanted. */
    size_t count = definitions.variables.count;
    if (count > 0) {
        front->wanted.items = arena_copy(&front->permanent, definitions.variables.items,
                                         count * sizeof(binding *[1]));
        front->wanted.capacity = count;
    }
    front->wanted.count = count;
    front->now.form = form;
    front_switch_text(front, text);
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
