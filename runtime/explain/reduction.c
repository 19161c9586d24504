#include "runtime/explain/reduction.h"

#include "interp/instance/builtins.h"
#include "interp/lib/numbers/number.h"
#include "runtime/output/program.h"

#include <stdarg.h>

#define STOP(reducer, at, ...) escape_raise(&(reducer)->world.escape, (at)->span, __VA_ARGS__)

__attribute__((format(printf, 2, 3))) static void give_reason(term_reducer *reducer,
                                                              const char *format, ...) {
    size_t length = strlen(reducer->reason);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reducer->reason + length, sizeof reducer->reason - length, format, arguments);
    va_end(arguments);
}

static bool is_among(const char *name, const char *words) {
    size_t length = strlen(name);
    for (; *words; words += strcspn(words, " ") + 1) {
        if (strncmp(words, name, length) == 0 && words[length] == ' ') {
            return true;
        }
    }
    return false;
}

/* NULL for a pure primitive, which is a value. */
static const term *look_up(term_reducer *reducer, const term *variable) {
    const char *name = variable->name;
    const term *defined = word_map_get(&reducer->definitions, (uintptr_t)variable->global);
    if (defined) {
        give_reason(reducer, "the definition of %s", name);
        return defined;
    }
    if (is_among(name, "+ - * / = < > <= >= zero? not quotient remainder modulo abs min max even? "
                       "odd? positive? negative? square sqrt expt exact inexact eqv? ") &&
        has_type(variable->global->value, TYPE_PRIMITIVE)) {
        return NULL;
    }
    if (is_among(name, "newbox openbox setbox set-car! set-cdr! vector-set! ")) {
        STOP(reducer, variable,
             "substitution cannot explain state: %s works on a box or cell, which is one place "
             "shared "
             "by all who hold it, and substitution would give each of them a copy of its own",
             name);
    }
    const mdn_interp *interp = reducer->world.interp;
    if (builtin_primitive(interp, name) || builtin_definition(interp, "scheme", name)) {
        STOP(reducer, variable, "--substitute covers numbers and functions, but not %s", name);
    }
    STOP(reducer, variable, "unbound variable: %s", name);
}

static const term *replace_part(term_reducer *reducer, const term *whole, size_t index,
                                const term *part) {
    const term **parts =
        arena_copy(&reducer->world.arena, whole->parts, whole->count * sizeof(term *[1]));
    parts[index] = part;
    return term_make(&reducer->world, whole, parts, whole->count);
}

/* Takes a step in the first of the parts before `end` that is no value. NULL if all are values. */
static const term *step_in_parts(term_reducer *reducer, const term *whole, size_t end) {
    for (size_t index = 0; index < end; index++) {
        const term *next = reduction_step(reducer, whole->parts[index]);
        if (next) {
            return replace_part(reducer, whole, index, next);
        }
    }
    return NULL;
}

static const term *bind(term_reducer *reducer, const char *verb, const term *binder,
                        const term *const *values) {
    give_reason(reducer, "%s", binder->name_count ? verb : "call");
    for (size_t index = 0; index < binder->name_count; index++) {
        give_reason(reducer, "%s %s", index ? "," : "", binder->names[index]);
    }
    term_world *world = &reducer->world;
    world->renamed[0] = NULL;
    const term *body = term_substitute(world, binder->parts[binder->count - 1], binder->names,
                                       values, binder->name_count);
    if (world->renamed[0]) {
        give_reason(reducer, "; rename %s to %s, to avoid capture", world->renamed[0],
                    world->renamed[1]);
    }
    return body;
}

/* {rec {f e} body} is the body with e for f, where e has {rec {f e} f} for f. */
static const term *unfold(term_reducer *reducer, const term *rec) {
    term_world *world = &reducer->world;
    const term **selves = ARENA_ARRAY(&world->arena, const term *, rec->name_count);
    const term **values = ARENA_ARRAY(&world->arena, const term *, rec->name_count);
    for (size_t index = 0; index < rec->name_count; index++) {
        term variable = {.kind = TERM_VARIABLE, .span = rec->span, .name = rec->names[index]};
        selves[index] =
            replace_part(reducer, rec, rec->count - 1, term_make(world, &variable, NULL, 0));
    }
    for (size_t index = 0; index < rec->name_count; index++) {
        values[index] =
            term_substitute(world, rec->parts[index], rec->names, selves, rec->name_count);
    }
    return bind(reducer, "unfold", rec, values);
}

static const term *compute(term_reducer *reducer, const term *call) {
    mdn_interp *interp = reducer->world.interp;
    const term *procedure = call->parts[0];
    mdn_value *operands = ARENA_ARRAY(&reducer->world.arena, mdn_value, call->count);
    for (size_t index = 1; index < call->count; index++) {
        if (call->parts[index]->kind != TERM_CONSTANT) {
            STOP(reducer, call, "%s: expected a number, got a function", procedure->name);
        }
        operands[index] = *call->parts[index]->constant;
    }
    if (mdn_interp_call(interp, procedure->global->value, operands + 1, call->count - 1,
                        operands) != MDN_OK) {
        STOP(reducer, call, "%s", mdn_interp_outcome(interp)->message);
    }
    term result = {.kind = TERM_CONSTANT, .span = call->span, .constant = operands};
    if (mdn_is_ref(operands[0])) {
        const mdn_handle *handle = program_require(mdn_handle_create(interp->store, operands[0]));
        result.constant = &handle->value;
    }
    give_reason(reducer, "compute %s", procedure->name);
    return term_make(&reducer->world, &result, NULL, 0);
}

static const term *step_call(term_reducer *reducer, const term *call) {
    const term *procedure = call->parts[0];
    bool is_lazy = reducer->by_name && procedure->kind == TERM_FUNCTION;
    const term *next = step_in_parts(reducer, call, is_lazy ? 1 : call->count);
    if (next) {
        return next;
    }
    if (procedure->kind == TERM_CONSTANT) {
        STOP(reducer, call, "not a procedure: only a function can be called");
    }
    if (procedure->kind == TERM_VARIABLE) {
        return compute(reducer, call);
    }
    if (procedure->name_count != call->count - 1) {
        STOP(reducer, call, "expected %zu argument%s, got %zu", procedure->name_count,
             procedure->name_count == 1 ? "" : "s", call->count - 1);
    }
    return bind(reducer, "substitute for", procedure, call->parts + 1);
}

static bool is_zero(term_reducer *reducer, const term *test) {
    mdn_value value = test->constant ? *test->constant : VALUE_FALSE;
    if (!is_number(value)) {
        STOP(reducer, test, "if0: expected a number");
    }
    return is_float(value) ? to_float(value) == 0 : mdn_same(value, from_fixnum(0));
}

/* A form that has the value of its first part. */
static const term *choose(term_reducer *reducer, const term *form) {
    const term *first = form->parts[0];
    bool holds = form->kind == TERM_IF0 ? is_zero(reducer, first)
                                        : !first->constant || is_true(*first->constant);
    if (form->kind == TERM_IF || form->kind == TERM_IF0) {
        give_reason(reducer, "take the %s branch", holds ? "first" : "second");
        return form->parts[holds ? 1 : 2];
    }
    if (form->kind == TERM_OR && holds) {
        give_reason(reducer, "the first value is true");
        return first;
    }
    give_reason(reducer, "drop the first value");
    return form->count == 2 ? form->parts[1]
                            : term_make(&reducer->world, form, form->parts + 1, form->count - 1);
}

const term *reduction_step(term_reducer *reducer, const term *current) {
    const term *next;
    switch (current->kind) {
    case TERM_CONSTANT:
    case TERM_FUNCTION:
        return NULL;
    case TERM_VARIABLE:
        return look_up(reducer, current);
    case TERM_ASSIGNMENT:
        STOP(reducer, current,
             "substitution cannot explain state: it takes each name to stand for one value, but "
             "set! "
             "makes the value of %s depend on when it is read",
             current->parts[0]->name);
    case TERM_CALL:
        return step_call(reducer, current);
    case TERM_WITH:
        next = step_in_parts(reducer, current, reducer->by_name ? 0 : current->name_count);
        return next ? next : bind(reducer, "substitute for", current, current->parts);
    case TERM_REC:
        return unfold(reducer, current);
    default:
        next = step_in_parts(reducer, current, 1);
        return next ? next : choose(reducer, current);
    }
}
