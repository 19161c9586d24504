/* Compiles syntax-rules, so that a faulty rule is refused where it is written. */
#include "macro_rule.h"

typedef struct rule_name {
    size_t slot;
    size_t depth; /* the ellipses around a pattern variable */
    bool is_variable;
} rule_name;

typedef struct rule_compiler {
    const rules_macro *macro;
    const word_map *literals;
    word_map names;
    size_t slot_count;
    ARENA_LIST(rule_part *) ellipses; /* around the current part, outermost first */
    bool escaped;                     /* inside (... template) */
} rule_compiler;

static bool is_literal(const rule_compiler *compiler, const syntax *form) {
    return word_map_get(compiler->literals, (uintptr_t)form->identifier) != NULL;
}

/* A macro of the library is compiled wherever it is first used, and there `_` may be a variable. */
static bool is_word(front_end *front, const rule_compiler *compiler, const syntax *form,
                    const char *word) {
    return compiler->macro->environment->module ? syntax_is_spelled(form, word)
                                                : environment_is_keyword(front, form, word);
}

static rule_part_kind kind_of_compound(const rule_compiler *compiler, const syntax *form) {
    static const char *const words[] = {"%name",     "%keyword",    "%join",   "%place",
                                        "%if-among", "%if-defined", "%library"};
    for (size_t index = 0; compiler->macro->environment->module && form->count &&
                           index < sizeof words / sizeof *words;
         index++) {
        if (syntax_is_spelled(form->items[0], words[index])) {
            return (rule_part_kind)(PART_IDENTIFIER + index);
        }
    }
    return PART_COMPOUND;
}

static bool is_ellipsis(front_end *front, const rule_compiler *compiler, const syntax *form) {
    if (compiler->escaped || !syntax_is_identifier(form) || is_literal(compiler, form)) {
        return false;
    }
    const syntax *custom = compiler->macro->ellipsis;
    return custom ? form->identifier == custom->identifier : is_word(front, compiler, form, "...");
}

static rule_part *make_part(front_end *front, rule_part_kind kind, const syntax *form) {
    rule_part *part = ARENA_NEW(&front->forms, rule_part);
    part->kind = kind;
    part->form = form;
    return part;
}

static rule_name *add_name(front_end *front, rule_compiler *compiler, const syntax *form,
                           bool is_variable) {
    rule_name *name = ARENA_NEW(&front->forms, rule_name);
    *name = (rule_name){compiler->slot_count++, compiler->ellipses.count, is_variable};
    word_map_put(&compiler->names, &front->forms, (uintptr_t)form->identifier, name);
    return name;
}

static bool is_compound(const syntax *form) {
    return form->kind == SYNTAX_LIST || form->kind == SYNTAX_VECTOR;
}

static void refuse_ellipsis(front_end *front, const rule_compiler *compiler, const syntax *form) {
    if (is_ellipsis(front, compiler, form)) {
        EXPAND_FAIL(front, form, "an ellipsis must follow the part that it repeats");
    }
}

static rule_part *compile_pattern_name(front_end *front, rule_compiler *compiler,
                                       const syntax *form) {
    refuse_ellipsis(front, compiler, form);
    if (is_literal(compiler, form)) {
        return make_part(front, PART_NAME, form);
    }
    if (is_word(front, compiler, form, "_")) {
        return make_part(front, PART_ANYTHING, form);
    }
    if (word_map_get(&compiler->names, (uintptr_t)form->identifier)) {
        EXPAND_FAIL(front, form, "%s appears twice in this pattern", form->identifier->text);
    }
    rule_part *part = make_part(front, PART_VARIABLE, form);
    part->slot = add_name(front, compiler, form, true)->slot;
    return part;
}

/* Compiles `form` under `count` ellipses. */
static rule_part *compile_repeated(front_end *front, rule_compiler *compiler, expand_step *compile,
                                   const syntax *form, size_t count) {
    size_t outside = compiler->ellipses.count;
    size_t first_slot = compiler->slot_count;
    for (size_t index = 0; index < count; index++) {
        ARENA_PUSH(&front->forms, &compiler->ellipses, make_part(front, PART_REPEATED, form));
    }
    rule_part *part = expand_deeper(front, compile, form, compiler);
    while (compiler->ellipses.count > outside) {
        rule_part *repeated = compiler->ellipses.items[--compiler->ellipses.count];
        ARENA_PUSH(&front->forms, &repeated->items, part);
        repeated->slot = first_slot;
        repeated->slot_end = compiler->slot_count;
        part = repeated;
    }
    return part;
}

static rule_part *compile_compound(front_end *front, rule_compiler *compiler, expand_step *compile,
                                   const syntax *form) {
    rule_part *part = make_part(front, kind_of_compound(compiler, form), form);
    for (size_t index = part->kind != PART_COMPOUND; index < form->count;) {
        const syntax *item = form->items[index++];
        size_t count = 0;
        for (; index < form->count && is_ellipsis(front, compiler, form->items[index]); index++) {
            count++;
        }
        ARENA_PUSH(&front->forms, &part->items,
                   compile_repeated(front, compiler, compile, item, count));
        part->has_repeated |= count > 0;
    }
    part->tail = form->tail ? expand_deeper(front, compile, form->tail, compiler) : NULL;
    return part;
}

static void *compile_pattern(front_end *front, const syntax *form, void *context) {
    if (syntax_is_identifier(form)) {
        return compile_pattern_name(front, context, form);
    }
    if (!is_compound(form)) {
        return make_part(front, PART_DATUM, form);
    }
    rule_part *part = compile_compound(front, context, compile_pattern, form);
    if (part->kind == PART_COMPOUND && form->count - part->items.count > 1) {
        EXPAND_FAIL(front, form, "a list in a pattern can have only one ellipsis");
    }
    return part;
}

/* A variable under more ellipses than in its pattern is driven by the innermost of them. */
static rule_part *compile_template_name(front_end *front, rule_compiler *compiler,
                                        const syntax *form) {
    refuse_ellipsis(front, compiler, form);
    const rule_name *name = word_map_get(&compiler->names, (uintptr_t)form->identifier);
    name = name ? name : add_name(front, compiler, form, false);
    rule_part *part = make_part(front, name->is_variable ? PART_VARIABLE : PART_NAME, form);
    part->slot = name->slot;
    size_t around = compiler->ellipses.count;
    if (name->is_variable && name->depth > around) {
        EXPAND_FAIL(front, form, "%s needs as many ellipses here as it has in the pattern",
                    form->identifier->text);
    }
    for (size_t level = around - name->depth; name->is_variable && level < around; level++) {
        rule_step step = {part->slot, compiler->slot_count++};
        ARENA_PUSH(&front->forms, &compiler->ellipses.items[level]->steps, step);
        part->slot = step.to;
    }
    return part;
}

static void *compile_template(front_end *front, const syntax *form, void *context) {
    rule_compiler *compiler = context;
    if (syntax_is_identifier(form)) {
        return compile_template_name(front, compiler, form);
    }
    if (!is_compound(form)) {
        return make_part(front, PART_DATUM, form);
    }
    if (syntax_is_proper_list(form) && form->count == 2 &&
        is_ellipsis(front, compiler, form->items[0])) {
        compiler->escaped = true;
        rule_part *part = expand_deeper(front, compile_template, form->items[1], compiler);
        compiler->escaped = false;
        return part;
    }
    rule_part *part = compile_compound(front, compiler, compile_template, form);
    for (size_t index = 0; index < part->items.count; index++) {
        for (const rule_part *item = part->items.items[index]; item->kind == PART_REPEATED;
             item = item->items.items[0]) {
            if (item->steps.count == 0) {
                EXPAND_FAIL(
                    front, item->form,
                    "an ellipsis follows %s, but no pattern variable in it repeats that often",
                    expand_describe(front, item->form));
            }
        }
    }
    return part;
}

static macro_rule compile_rule(front_end *front, rule_compiler *compiler, const syntax *rule) {
    if (!syntax_is_proper_list(rule) || rule->count != 2 || rule->items[0]->kind != SYNTAX_LIST ||
        rule->items[0]->count == 0) {
        EXPAND_FAIL(front, rule, "bad rule: expected ((keyword pattern ...) template)");
    }
    macro_rule compiled;
    compiled.pattern =
        compile_pattern(front, syntax_drop(&front->forms, rule->items[0], 1), compiler);
    compiled.template = compile_template(front, rule->items[1], compiler);
    compiled.slot_count = compiler->slot_count;
    return compiled;
}

binding *macro_define(front_end *front, const syntax *transformer, front_environment *environment,
                      size_t depth) {
    bool is_list = syntax_is_proper_list(transformer) && transformer->count >= 2;
    size_t position = is_list && syntax_is_identifier(transformer->items[1]) ? 2 : 1;
    if (!is_list ||
        !(environment->module ||
          environment_is_keyword(front, transformer->items[0], "syntax-rules")) ||
        position == transformer->count || !syntax_is_proper_list(transformer->items[position])) {
        EXPAND_FAIL(front, transformer,
                    "bad macro: expected (syntax-rules (literal ...) (pattern template) ...)");
    }
    const syntax *names = transformer->items[position];
    word_map literals = {0};
    for (size_t index = 0; index < names->count; index++) {
        syntax *name = names->items[index];
        if (!syntax_is_identifier(name)) {
            EXPAND_FAIL(front, name, "a literal of syntax-rules must be a name");
        }
        word_map_put(&literals, &front->forms, (uintptr_t)name->identifier, name);
    }
    rules_macro *made = ARENA_NEW(&front->forms, rules_macro);
    size_t count = transformer->count - position - 1;
    *made = (rules_macro){environment, depth, position == 2 ? transformer->items[1] : NULL,
                          ARENA_ARRAY(&front->forms, macro_rule, count), count};
    for (size_t index = 0; index < count; index++) {
        made->rules[index] =
            compile_rule(front, &(rule_compiler){.macro = made, .literals = &literals},
                         transformer->items[position + 1 + index]);
    }
    binding *meaning = ARENA_NEW(&front->forms, binding);
    meaning->kind = BINDING_MACRO;
    meaning->macro = made;
    return meaning;
}
