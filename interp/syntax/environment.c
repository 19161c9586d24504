#include "environment.h"

#include "build.h"
#include "builtins.h"
#include "interp/values/global.h"
#include "macro.h"
#include "standard_libraries.h"

enum { BINDING_NAME, BINDING_ENVIRONMENT, BINDING_VARIABLE, BINDING_SLOTS };

front_environment *environment_create(front_end *front) {
    front_environment *made = ARENA_NEW(&front->now.text->arena, front_environment);
    name_table_entrust(front, &made->bindings, front->now.text);
    return made;
}

binding *environment_get(front_end *front, const front_environment *environment, identifier *name) {
    binding *found = name_table_get(front, &environment->bindings, name);
    return found || !environment->rehearsed
               ? found
               : name_table_get(front, &environment->rehearsed->bindings, name);
}

/* A variable that has only been mentioned lasts as long as the code that did so. */
void environment_put(front_end *front, front_environment *environment, identifier *name,
                     binding *meaning) {
    bool is_weak = meaning->kind == BINDING_GLOBAL && !meaning->defined;
    (is_weak ? name_table_put_weak : name_table_put)(front, &environment->bindings, name, meaning,
                                                     meaning->holder);
}

/* Code may come to point at whatever is looked up for it. */
static binding *mention(front_end *front, binding *meaning) {
    if (meaning && front->now.text && !(meaning->owner && meaning->owner->module)) {
        keeper_keep_once(front->now.text, meaning->holder, &meaning->kept_by);
    }
    return meaning;
}

binding *environment_make_global(front_end *front, front_environment *owner, const identifier *name,
                                 mdn_value value) {
    mdn_value fields[BINDING_SLOTS] = {name->plain->object, owner->bindings.object};
    mdn_value holder = front_make_object(front, BINDING_SLOTS, sizeof(binding), fields);
    global *variable =
        global_create(front->store, name->text, value, holder, owner->module != NULL);
    if (!variable) {
        escape_out_of_memory(&front->escape);
    }
    mdn_store_update(front->store, holder, BINDING_VARIABLE, mdn_object_at(variable));
    binding *made = mdn_bytes(holder);
    *made = (binding){BINDING_GLOBAL, .global = variable, .owner = owner, .holder = holder};
    return mention(front, made);
}

static binding *find_offered(front_end *front, const front_environment *environment,
                             identifier *name) {
    const source_language *language = environment->language;
    if (name->text[0] == '%' || (language && words_include(language->hides, name->text))) {
        return NULL;
    }
    if (!language && (!environment->interactive || front->now.only_imports)) {
        return environment->sees_extras && !standard_libraries_export(name->text)
                   ? builtins_find(front, name)
                   : NULL;
    }
    binding *found = builtins_find_in(front, language_module(language), name);
    bool yields = found && found->kind != BINDING_GLOBAL && name->defined_later &&
                  environment == &front->interaction && (language || !builtins_find(front, name));
    return yields ? NULL : found;
}

bool environment_may_yield(front_end *front, identifier *name) {
    const binding *found = find_offered(front, front->now.environment, name);
    return found && found->kind != BINDING_GLOBAL &&
           (!builtins_find(front, name) || words_include(BCFAE_KEYWORDS, name->text));
}

bool environment_offers(front_end *front, identifier *name) {
    return find_offered(front, front->now.environment, name) != NULL;
}

/* A program gets a variable of its own for each builtin that it mentions. It may then define or
 * assign that name at any time, and the library goes on using the original. */
static binding *copy_builtin(front_end *front, front_environment *environment,
                             const identifier *name, binding *builtin) {
    binding *copy = environment_make_global(front, environment, name, builtin->global->value);
    copy->defined = true;
    copy->copied = builtin;
    copy->awaits_copy = mdn_same(builtin->global->value, VALUE_UNBOUND);
    return copy;
}

static binding *find_top_level(front_end *front, front_environment *environment, identifier *name) {
    if (environment->module) {
        return builtins_resolve(front, environment->module, name);
    }
    binding *known = environment_get(front, environment, name);
    bool imported = known && known->kind == BINDING_BUILTIN;
    if (known && !imported && !known->offered_by) {
        return known;
    }
    /* Files in different languages may take turns in one environment. */
    const builtin_module *offering = language_module(environment->language);
    if (known && known->offered_by == offering) {
        return known;
    }
    binding *found = imported ? builtins_find_in(front, known->owner->module, known->builtin)
                              : find_offered(front, environment, name);
    if (known && !imported && known->copied == found) {
        return known;
    }
    bool copies = found && found->kind == BINDING_GLOBAL && environment->interactive;
    if (copies) {
        found = copy_builtin(front, environment, name, found);
        found->offered_by = imported ? NULL : offering;
    }
    if (copies || (imported && found)) {
        environment_put(front, environment, name, found);
    }
    return found;
}

/* Leaves in `environment` the one that a plain identifier was, or would be, looked up in. */
static binding *resolve(front_end *front, identifier *name, const rules_macro *within,
                        front_environment **environment) {
    *environment = within ? within->environment : front->now.environment;
    size_t depth = within ? within->depth : front->scopes.depth;
    for (;; name = name->original) {
        binding *local = depth ? scopes_get_at(&name->local, depth) : NULL;
        if (local || name->top_level) {
            *environment = NULL;
            return local ? local : name->top_level;
        }
        if (!name->original) {
            return mention(front, find_top_level(front, *environment, name));
        }
        *environment = name->macro->environment;
        depth = depth < name->macro->depth ? depth : name->macro->depth;
    }
}

binding *environment_resolve(front_end *front, identifier *name, const rules_macro *macro) {
    front_environment *environment;
    return resolve(front, name, macro, &environment);
}

binding *environment_variable(front_end *front, const syntax *name, bool assigning) {
    identifier *plain = name->identifier->plain;
    front_environment *environment;
    binding *found = resolve(front, name->identifier, NULL, &environment);
    if (found && found->kind == BINDING_SPECIAL && plain->defined_later &&
        words_include(BCFAE_KEYWORDS, plain->text) && front->now.procedure_depth &&
        environment == &front->interaction) {
        found = NULL;
    }
    if (!found) {
        found = environment_make_global(front, environment, plain, VALUE_UNBOUND);
        environment_put(front, environment, plain, found);
    }
    if (found->kind != BINDING_LOCAL && found->kind != BINDING_GLOBAL) {
        EXPAND_FAIL(front, name, "%s is a keyword, so it cannot be %s", plain->text,
                    assigning ? "assigned" : "used as a value");
    }
    if (assigning && environment && (found->owner != environment || found->global->builtin)) {
        EXPAND_FAIL(front, name, "%s is imported, so it cannot be assigned", plain->text);
    }
    found->offered_by = assigning ? NULL : found->offered_by;
    return found;
}

/* Top-level variables match by name, since two environments may each have mentioned one. */
static bool same_meaning(const binding *left, const identifier *left_name, const binding *right,
                         const identifier *right_name) {
    if (left && right &&
        (left->copied ? left->copied : left) == (right->copied ? right->copied : right)) {
        return true;
    }
    return left_name->plain == right_name->plain && (!left || left->owner) &&
           (!right || right->owner);
}

bool environment_matches(front_end *front, identifier *used, identifier *literal,
                         const rules_macro *macro) {
    /* Racket knows the words of a match pattern by their spelling, even where `list` is bound. */
    if (macro->environment->module) {
        return used->plain == literal->plain;
    }
    return same_meaning(environment_resolve(front, used, NULL), used,
                        environment_resolve(front, literal, macro), literal);
}

bool environment_is_keyword(front_end *front, const syntax *form, const char *keyword) {
    if (!syntax_is_identifier(form)) {
        return false;
    }
    const binding *found = environment_resolve(front, form->identifier, NULL);
    if (found && found->kind == BINDING_SPECIAL) {
        return strcmp(found->special->name, keyword) == 0;
    }
    return (!found || found->owner) && syntax_is_spelled(form, keyword);
}

static void bind_top_level(front_end *front, identifier *name, binding *meaning) {
    front_environment *environment = front->now.environment;
    meaning->owner = environment;
    if (name->original) {
        name->top_level = meaning;
        return;
    }
    environment_put(front, environment, name, meaning);
    if (environment->description) {
        /* Asking for it again must now yield this very one. */
        name_table_put(front, &front->environments, environment->description, environment,
                       environment->bindings.object);
    }
}

void environment_bind(front_end *front, const syntax *name, binding *meaning) {
    if (!syntax_is_identifier(name)) {
        EXPAND_FAIL(front, name, "expected a name, but found %s", expand_describe(front, name));
    }
    meaning->defined = true;
    if (front->scopes.depth == 0) {
        front->now.keeps_forms = true;
        meaning->holder = front->now.own_form->object;
        bind_top_level(front, name->identifier, meaning);
        return;
    }
    if (!scopes_declare(&front->scopes, &name->identifier->local)) {
        EXPAND_FAIL(front, name, "%s is bound twice in the same scope", name->identifier->text);
    }
    scopes_assign(&name->identifier->local, meaning);
}

binding *environment_declare(front_end *front, const syntax *name) {
    binding *declared = ARENA_NEW(&front->forms, binding);
    declared->kind = BINDING_LOCAL;
    environment_bind(front, name, declared);
    declared->variable = build_variable(front, name->identifier->text);
    declared->variable->introduced = name->identifier->original != NULL;
    return declared;
}

binding *environment_define(front_end *front, identifier *name, bool replacing) {
    front_environment *environment = front->now.environment;
    binding *found = name->top_level;
    if (!name->original) {
        found = replacing ? environment_get(front, environment, name)
                          : find_top_level(front, environment, name);
    }
    if (!found || found->kind != BINDING_GLOBAL || found->owner != environment) {
        found = environment_make_global(front, environment, name, VALUE_UNBOUND);
    }
    found->defined = true;
    bind_top_level(front, name, mention(front, found));
    name->defined_later |= environment->rehearsed != NULL;
    found->offered_by = NULL;
    found->awaits_copy &= !replacing;
    builtins_want(front, found);
    return found;
}
