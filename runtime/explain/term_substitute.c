/* Capture-avoiding substitution. */
#include "runtime/explain/term.h"

static bool binds(const term *binder, const char *name) {
    for (size_t index = 0; index < binder->name_count; index++) {
        if (binder->names[index] == name) {
            return true;
        }
    }
    return false;
}

/* The values of a `with` lie outside its scope. */
static size_t first_part_in_scope(const term *binder) {
    return binder->kind == TERM_WITH ? binder->count - 1 : 0;
}

static bool is_free_in(const char *name, const term *within, size_t first_part) {
    for (size_t index = first_part; index < within->count; index++) {
        bool is_shadowed = index >= first_part_in_scope(within) && binds(within, name);
        if (!is_shadowed && is_free_in(name, within->parts[index], 0)) {
            return true;
        }
    }
    return within->kind == TERM_VARIABLE && within->name == name;
}

typedef struct replacements {
    ARENA_LIST(const char *) names;
    ARENA_LIST(const term *) values;
} replacements;

static void add(term_world *world, replacements *list, const char *name, const term *value) {
    ARENA_PUSH(&world->arena, &list->names, name);
    ARENA_PUSH(&world->arena, &list->values, value);
}

/* Renames those of the binder's names that are free in a value which is about to enter its scope,
 * and adds the renamings to the replacements. */
static void avoid_capture(term_world *world, term *binder, replacements *inside) {
    size_t entering = inside->values.count;
    binder->names = arena_copy(&world->arena, binder->names, binder->name_count * sizeof(char *));
    for (size_t index = 0; index < binder->name_count; index++) {
        const char *name = binder->names[index];
        bool captures = false;
        for (size_t value = 0; value < entering; value++) {
            captures = captures || is_free_in(name, inside->values.items[value], 0);
        }
        if (captures) {
            world->renamed[0] = name;
            world->renamed[1] = binder->names[index] = term_fresh_name(world, name);
            term variable = {
                .kind = TERM_VARIABLE, .span = binder->span, .name = world->renamed[1]};
            add(world, inside, name, term_make(world, &variable, NULL, 0));
        }
    }
}

const term *term_substitute(term_world *world, const term *within, const char *const *names,
                            const term *const *values, size_t count) {
    size_t first_inside = first_part_in_scope(within);
    replacements inside = {0};
    bool is_affected = false;
    for (size_t index = 0; index < count; index++) {
        if (within->kind == TERM_VARIABLE && within->name == names[index]) {
            return values[index];
        }
        if (is_free_in(names[index], within, first_inside)) {
            add(world, &inside, names[index], values[index]);
        }
        is_affected = is_affected || inside.names.count || is_free_in(names[index], within, 0);
    }
    if (!is_affected) {
        return within;
    }
    if (within->kind == TERM_ASSIGNMENT) {
        const term *target = term_substitute(world, within->parts[0], names, values, count);
        if (target->kind != TERM_VARIABLE) {
            escape_raise(&world->escape, within->span,
                         "substitution cannot explain state: it replaces %s by a value, but set! "
                         "needs %s to name a place whose value can change",
                         within->parts[0]->name, within->parts[0]->name);
        }
    }
    term made = *within;
    avoid_capture(world, &made, &inside);
    const term **parts = ARENA_ARRAY(&world->arena, const term *, within->count);
    for (size_t index = 0; index < within->count; index++) {
        parts[index] = index < first_inside
                           ? term_substitute(world, within->parts[index], names, values, count)
                           : term_substitute(world, within->parts[index], inside.names.items,
                                             inside.values.items, inside.names.count);
    }
    return term_make(world, &made, parts, within->count);
}
