/* Pairs and lists. */
#include "interp/lib/support/arguments.h"
#include "interp/values/equality.h"

/* Most lists are short, so a loop looks for a circle only once it has come this far. */
enum { UNCHECKED_LENGTH = 1000, SHORT_LENGTH = 128 };

PREDICATE(pair_test, is_pair(value))
PREDICATE(null_test, is_null(value))
PREDICATE(list_test, value_list_length(value) >= 0)

PRIMITIVE(cons) {
    return make_pair(interp, arguments[0], arguments[1]);
}

PRIMITIVE(set_car) {
    set_slot(interp, need_pair(interp, arguments[0]), 0, arguments[1]);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(set_cdr) {
    set_slot(interp, need_pair(interp, arguments[0]), 1, arguments[1]);
    return VALUE_UNSPECIFIED;
}

/* Follows a path of a and d from its last letter to its first. */
MDN_INLINE mdn_value follow(mdn_interp *interp, mdn_value value, const char *path, size_t length) {
#pragma GCC unroll 4
    while (length-- > 0) {
        value = slot_of(need_pair(interp, value), path[length] == 'd');
    }
    return value;
}

/* clang-format off */
#define EACH_PATH(X)                                                                               \
    X(a) X(d) X(aa) X(ad) X(da) X(dd)                                                              \
    X(aaa) X(aad) X(ada) X(add) X(daa) X(dad) X(dda) X(ddd)                                        \
    X(aaaa) X(aaad) X(aada) X(aadd) X(adaa) X(adad) X(adda) X(addd)                                \
    X(daaa) X(daad) X(dada) X(dadd) X(ddaa) X(ddad) X(ddda) X(dddd)
/* clang-format on */
#define PATH_ROW(path) {"c" #path "r", follow_##path, 1, 1},
#define PATH_PRIMITIVE(path)                                                                       \
    PRIMITIVE(follow_##path) {                                                                     \
        return follow(interp, arguments[0], #path, sizeof #path - 1);                              \
    }

EACH_PATH(PATH_PRIMITIVE)

/* Notices a circular list by Brent's method, in a walk that does not allocate. */
typedef struct cycle_watch {
    mdn_value mark;
    size_t marked_at;
    size_t steps;
} cycle_watch;

MDN_INLINE bool comes_round(cycle_watch *watch, mdn_value rest) {
    if (MDN_LIKELY(++watch->steps < UNCHECKED_LENGTH)) {
        return false;
    }
    if (mdn_same(rest, watch->mark)) {
        return true;
    }
    if (watch->steps > 2 * watch->marked_at) {
        watch->mark = rest;
        watch->marked_at = watch->steps;
    }
    return false;
}

static void refuse_circular(mdn_interp *interp, mdn_value list) {
    cycle_watch watch = {0};
    for (mdn_value rest = list; is_pair(rest); rest = cdr(rest)) {
        poll_interrupt(interp);
        if (comes_round(&watch, rest)) {
            fail_type(interp, list, "a list");
        }
    }
}

PRIMITIVE(list_of_arguments) {
    return make_list(interp, arguments, count);
}

PRIMITIVE(list_filled) {
    size_t length = arguments_count(interp, arguments[0]);
    library_check_room(interp, length, mdn_shape_size(mdn_shape_of(TYPE_PAIR, 2, 0)));
    mdn_value list = VALUE_NULL;
    while (length-- > 0) {
        poll_interrupt(interp);
        list = make_pair(interp, count > 1 ? arguments[1] : VALUE_UNSPECIFIED, list);
    }
    return list;
}

PRIMITIVE(list_length) {
    return from_fixnum((intptr_t)arguments_list_length(interp, arguments[0]));
}

/* Copies the pairs of `*list` in front of `*tail`, and leaves in `*list` whatever ended them. Both
 * are roots, and may be the same one. */
static mdn_value copy_pairs(mdn_interp *interp, mdn_value *list, const mdn_value *tail) {
    poll_interrupt(interp);
    mdn_value items[SHORT_LENGTH];
    mdn_value rest = *list;
    size_t count = 0;
    for (; is_pair(rest) && count < SHORT_LENGTH; rest = cdr(rest)) {
        items[count++] = car(rest);
    }
    mdn_value copy = tail == list ? rest : *tail;
    if (count == 0 || (!is_pair(rest) && try_prepend(interp->store, items, count, &copy))) {
        *list = rest;
        return copy;
    }
    mdn_value first = make_pair(interp, car(*list), VALUE_NULL);
    mdn_value ends[] = {first, first};
    ROOT_SLOTS(interp, scope, ends, 2);
    for (size_t length = 1; is_pair(*list = cdr(*list)); length++) {
        poll_interrupt(interp);
        if (length == UNCHECKED_LENGTH) {
            refuse_circular(interp, *list);
        }
        mdn_value pair = make_pair(interp, car(*list), VALUE_NULL);
        set_slot(interp, ends[1], 1, pair);
        ends[1] = pair;
    }
    set_slot(interp, ends[1], 1, *tail);
    return ends[0];
}

PRIMITIVE(list_append) {
    if (count == 0) {
        return VALUE_NULL;
    }
    for (size_t index = count - 1; index-- > 0;) {
        ROOTED(interp, rest, arguments[index]);
        arguments[count - 1] = copy_pairs(interp, &rest, &arguments[count - 1]);
        if (!is_null(rest)) {
            fail_type(interp, arguments[index], "a list");
        }
    }
    return arguments[count - 1];
}

PRIMITIVE(list_copy) {
    return copy_pairs(interp, &arguments[0], &arguments[0]);
}

PRIMITIVE(list_reverse) {
    poll_interrupt(interp);
    mdn_value reversed = VALUE_NULL;
    mdn_value left = arguments[0];
    for (size_t length = 0; length < SHORT_LENGTH && is_pair(left) &&
                            try_prepend(interp->store, mdn_slots(left), 1, &reversed);
         length++) {
        left = cdr(left);
    }
    if (is_null(left)) {
        return reversed;
    }
    ROOTED(interp, rest, left);
    for (size_t length = 0; is_pair(rest); rest = cdr(rest), length++) {
        poll_interrupt(interp);
        if (length == UNCHECKED_LENGTH) {
            refuse_circular(interp, rest);
        }
        reversed = make_pair(interp, car(rest), reversed);
    }
    if (!is_null(rest)) {
        fail_type(interp, arguments[0], "a list");
    }
    return reversed;
}

/* The list after arguments[1] elements. Whole turns round a circular list are skipped. */
static mdn_value skip_elements(mdn_interp *interp, const mdn_value *arguments, bool needs_pair) {
    if (!is_fixnum(arguments[1]) || to_fixnum(arguments[1]) < 0) {
        fail_type(interp, arguments[1], "an index");
    }
    mdn_value rest = arguments[0];
    size_t left = (size_t)to_fixnum(arguments[1]);
    cycle_watch watch = {0};
    while (left > 0 && is_pair(rest)) {
        poll_interrupt(interp);
        rest = cdr(rest);
        left--;
        if (comes_round(&watch, rest)) {
            left %= watch.steps - watch.marked_at;
        }
    }
    if (left > 0 || (needs_pair && !is_pair(rest))) {
        if (watch.steps == 0 && !is_null(rest)) {
            fail_type(interp, rest, "a list");
        }
        arguments_fail_index(interp, arguments[1], watch.steps);
    }
    return rest;
}

PRIMITIVE(list_tail) {
    return skip_elements(interp, arguments, false);
}

PRIMITIVE(list_ref) {
    return car(skip_elements(interp, arguments, true));
}

PRIMITIVE(list_set) {
    set_slot(interp, skip_elements(interp, arguments, true), 0, arguments[2]);
    return VALUE_UNSPECIFIED;
}

typedef enum sameness { BY_EQ, BY_EQV, BY_EQUAL } sameness;

/* Finds arguments[0] among the elements of arguments[1] or, with `keyed`, among their cars. */
MDN_INLINE mdn_value search_by(mdn_interp *interp, const mdn_value *arguments, sameness by,
                               bool keyed) {
    mdn_value wanted = arguments[0];
    mdn_value rest = arguments[1];
    for (cycle_watch watch = {0}; is_pair(rest) && !comes_round(&watch, rest); rest = cdr(rest)) {
        poll_interrupt(interp);
        mdn_value candidate = keyed ? car(need_pair(interp, car(rest))) : car(rest);
        if (mdn_same(candidate, wanted) || (by == BY_EQV && values_eqv(candidate, wanted)) ||
            (by == BY_EQUAL && values_equal(interp, candidate, wanted))) {
            return keyed ? car(rest) : rest;
        }
    }
    if (!is_null(rest)) {
        fail_type(interp, arguments[1], "a list");
    }
    return VALUE_FALSE;
}

MDN_INLINE mdn_value search(mdn_interp *interp, const mdn_value *arguments, sameness by,
                            bool keyed) {
    mdn_value wanted = arguments[0];
    bool is_unique = !mdn_is_ref(wanted) || mdn_type(wanted) == TYPE_SYMBOL;
    return by == BY_EQ || is_unique ? search_by(interp, arguments, BY_EQ, keyed)
                                    : search_by(interp, arguments, by, keyed);
}

#define SEARCH(name, by, keyed)                                                                    \
    PRIMITIVE(name) {                                                                              \
        SERVE_AS(interp, #name);                                                                   \
        return search(interp, arguments, by, keyed);                                               \
    }

SEARCH(memq, BY_EQ, false)
SEARCH(memv, BY_EQV, false)
SEARCH(member, BY_EQUAL, false)
SEARCH(assq, BY_EQ, true)
SEARCH(assv, BY_EQV, true)
SEARCH(assoc, BY_EQUAL, true)

const primitive list_primitives[] = {
    {"cons", cons, 2, 2},
    {"pair?", pair_test, 1, 1},
    {"null?", null_test, 1, 1},
    {"list?", list_test, 1, 1},
    {"set-car!", set_car, 2, 2},
    {"set-cdr!", set_cdr, 2, 2},
    {"list", list_of_arguments, 0, PRIMITIVE_ANY},
    {"make-list", list_filled, 1, 2},
    {"length", list_length, 1, 1},
    {"append", list_append, 0, PRIMITIVE_ANY},
    {"list-copy", list_copy, 1, 1},
    {"reverse", list_reverse, 1, 1},
    {"list-tail", list_tail, 2, 2},
    {"list-ref", list_ref, 2, 2},
    {"list-set!", list_set, 3, 3},
    {"memq", memq, 2, 2},
    {"memv", memv, 2, 2},
    {"%member", member, 2, 2},
    {"assq", assq, 2, 2},
    {"assv", assv, 2, 2},
    {"%assoc", assoc, 2, 2},
    EACH_PATH(PATH_ROW){0},
};
