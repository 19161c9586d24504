#include "runtime/explain/term.h"
#include "interp/lib/print/printer.h"

#include <stdlib.h>

enum { MEMORY_LIMIT = 512 << 20 };

const term *term_make(term_world *world, const term *model, const term *const *parts,
                      size_t count) {
    term *made = arena_copy(&world->arena, model, sizeof *model);
    made->parts = arena_copy(&world->arena, parts, count * sizeof(term *[1]));
    made->count = count;
    made->size = made->height = 1;
    for (size_t index = 0; index < count; index++) {
        made->size += parts[index]->size;
        made->height =
            parts[index]->height >= made->height ? parts[index]->height + 1 : made->height;
    }
    if (made->size > TERM_SIZE_LIMIT || made->height > TERM_HEIGHT_LIMIT ||
        world->arena.used > MEMORY_LIMIT) {
        escape_raise(
            &world->escape, model->span,
            "too large to show: an expression may have %d parts and %d levels, and all steps "
            "%d MiB",
            TERM_SIZE_LIMIT, TERM_HEIGHT_LIMIT, MEMORY_LIMIT >> 20);
    }
    return made;
}

const char *term_name(term_world *world, const char *text) {
    return syntax_intern(&world->spellings, text, strlen(text))->text;
}

const char *term_fresh_name(term_world *world, const char *text) {
    size_t size = strlen(text) + sizeof "18446744073709551615";
    char *candidate = arena_allocate(&world->arena, size);
    for (size_t number = 1;; number++) {
        size_t known = world->spellings.names.count;
        snprintf(candidate, size, "%s%zu", text, number);
        const char *name = term_name(world, candidate);
        if (world->spellings.names.count > known) {
            return name;
        }
    }
}

/* The names that the user wrote stay. One that a macro made could be mistaken for them. */
static void name_variables(term_world *world, const core_node *node, term *made) {
    made->name_count = node->variable_count;
    made->names = ARENA_ARRAY(&world->arena, const char *, made->name_count);
    for (size_t index = 0; index < made->name_count; index++) {
        core_variable *variable = node->variables[index];
        const char *name = term_name(world, variable->name);
        made->names[index] = variable->introduced ? term_fresh_name(world, name) : name;
        variable->backend = (void *)made->names[index];
    }
}

/* The nodes around the one being converted, innermost first. */
typedef struct surroundings {
    const core_node *binder; /* NULL unless that node is in the scope of its variables */
    const struct surroundings *outer;
    size_t depth;
} surroundings;

/* A macro may mention a variable that the user has shadowed. Terms have only names, so the
 * shadowing one must get another. */
static void unshadow(const surroundings *around, const char *name, const core_node *binder) {
    for (; around && (!binder || around->binder != binder); around = around->outer) {
        for (size_t index = 0; around->binder && index < around->binder->variable_count; index++) {
            around->binder->variables[index]->introduced |=
                around->binder->variables[index]->name == name;
        }
    }
}

static const term *convert_variable(term_world *world, const core_node *node,
                                    const surroundings *around) {
    bool is_local = node->kind == CORE_LOCAL || node->kind == CORE_SET_LOCAL;
    if (!is_local || !node->variable->introduced) {
        unshadow(around, is_local ? node->variable->name : node->name,
                 is_local ? node->variable->binder : NULL);
    }
    term variable = {.kind = TERM_VARIABLE,
                     .span = node->span,
                     .name = is_local ? node->variable->backend : term_name(world, node->name),
                     .global = is_local ? NULL : node->global};
    return term_make(world, &variable, NULL, 0);
}

static bool is_if0(const core_node *node) {
    const core_node *test = node->kind == CORE_IF ? node->children[0] : NULL;
    return test && test->kind == CORE_CALL && test->derived && test->children[0]->derived &&
           test->children[0]->kind == CORE_GLOBAL && strcmp(test->children[0]->name, "zero?") == 0;
}

static const term *convert(term_world *world, const core_node *node, const surroundings *around) {
    static const term_kind kinds[] = {[CORE_CONSTANT] = TERM_CONSTANT,
                                      [CORE_SET_LOCAL] = TERM_ASSIGNMENT,
                                      [CORE_SET_GLOBAL] = TERM_ASSIGNMENT,
                                      [CORE_IF] = TERM_IF,
                                      [CORE_OR] = TERM_OR,
                                      [CORE_SEQUENCE] = TERM_SEQUENCE,
                                      [CORE_CALL] = TERM_CALL,
                                      [CORE_LAMBDA] = TERM_FUNCTION,
                                      [CORE_LET] = TERM_WITH,
                                      [CORE_LETREC] = TERM_REC};
    if (node->kind == CORE_LOCAL || node->kind == CORE_GLOBAL) {
        return convert_variable(world, node, around);
    }
    if (node->kind == CORE_DEFINE || node->kind == CORE_CASE_LAMBDA || node->has_rest) {
        escape_raise(&world->escape, node->span,
                     "--substitute covers only the pure forms of BCFAE");
    }
    if (around->depth > TERM_HEIGHT_LIMIT) {
        escape_raise(&world->escape, node->span, "too large to show: deeper than %d levels",
                     TERM_HEIGHT_LIMIT);
    }
    term made = {.kind = is_if0(node) ? TERM_IF0 : kinds[node->kind], .span = node->span};
    made.constant = node->kind == CORE_CONSTANT ? node->constant : NULL;
    name_variables(world, node, &made);
    ARENA_LIST(const term *) parts = {0};
    if (made.kind == TERM_ASSIGNMENT) {
        ARENA_PUSH(&world->arena, &parts, convert_variable(world, node, around));
    }
    for (size_t index = 0; index < node->child_count; index++) {
        const core_node *child = node->children[index];
        child = made.kind == TERM_IF0 && index == 0 ? child->children[1] : child;
        bool is_in_scope = node->kind != CORE_LET || index + 1 == node->child_count;
        surroundings inside = {is_in_scope ? node : NULL, around, around->depth + 1};
        ARENA_PUSH(&world->arena, &parts, convert(world, child, &inside));
    }
    return term_make(world, &made, parts.items, parts.count);
}

const term *term_from_core(term_world *world, const core_node *node) {
    /* The first round learns all the names, and which of them must change. */
    convert(world, node, &(surroundings){0});
    return convert(world, node, &(surroundings){0});
}

static void print_parts(const term_world *world, FILE *out, const term *shown, bool spaced) {
    for (size_t index = 0; index < shown->count; index++) {
        fputs(index || spaced ? " " : "", out);
        term_print(world, out, shown->parts[index]);
    }
}

static void print_binder(const term_world *world, FILE *out, const term *shown) {
    bool is_function = shown->kind == TERM_FUNCTION;
    bool is_single = shown->name_count == 1;
    fputs(is_function                ? "{fun {"
          : shown->kind == TERM_WITH ? (is_single ? "{with " : "{let {")
                                     : (is_single ? "{rec " : "{letrec {"),
          out);
    for (size_t index = 0; index < shown->name_count; index++) {
        fprintf(out, is_function ? "%s%s" : "%s{%s ", index ? " " : "", shown->names[index]);
        if (!is_function) {
            term_print(world, out, shown->parts[index]);
            fputc('}', out);
        }
    }
    fputs(is_function || !is_single ? "} " : " ", out);
    term_print(world, out, shown->parts[shown->count - 1]);
    fputc('}', out);
}

void term_print(const term_world *world, FILE *out, const term *shown) {
    static const char *const keywords[] = {
        [TERM_ASSIGNMENT] = "set!", [TERM_IF] = "if",         [TERM_IF0] = "if0",
        [TERM_OR] = "or",           [TERM_SEQUENCE] = "seqn", [TERM_CALL] = ""};
    if (shown->kind == TERM_CONSTANT) {
        char text[400];
        mdn_value value = *shown->constant;
        library_describe(world->interp, value, true, text, sizeof text);
        fprintf(out, "%s%s",
                is_pair(value) || is_null(value) || has_type(value, TYPE_SYMBOL) ? "'" : "", text);
    } else if (shown->kind == TERM_VARIABLE) {
        fputs(shown->name, out);
    } else if (shown->kind >= TERM_FUNCTION) {
        print_binder(world, out, shown);
    } else {
        fprintf(out, "{%s", keywords[shown->kind]);
        print_parts(world, out, shown, shown->kind != TERM_CALL);
        fputc('}', out);
    }
}
