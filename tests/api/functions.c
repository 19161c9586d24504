#include "scenario.h"

#include <midden/events.h>

/* Uses a frame that it has not linked to the one it was given, which must do no harm. */
static mdn_status gather(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    mdn_value own[2] = {0};
    mdn_frame unlinked = mdn_frame_of(NULL, own, 2);
    TRY(mdn_interp_from_text(interp, &unlinked, context, &own[0]));
    TRY(mdn_interp_from_list(interp, &unlinked, frame->slots, frame->count, &own[1]));
    CU_ASSERT_PTR_NULL(unlinked.parent);
    return mdn_interp_from_values(interp, &unlinked, own, 2, result);
}

static mdn_status throw_it(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    (void)context;
    if (frame->count == 1) {
        return mdn_interp_raise(interp, frame->slots[0]);
    }
    TRY(mdn_interp_from_error(interp, frame, "thrown", frame->slots, frame->count, result));
    return mdn_interp_raise(interp, *result);
}

static mdn_status relay(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    return mdn_interp_apply(interp, context, frame->slots[0], frame->slots + 1, frame->count - 1,
                            result);
}

static mdn_status second(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    (void)context;
    return mdn_interp_kind(frame->slots[0]) == MDN_KIND_VECTOR
               ? mdn_interp_get(interp, frame->slots[0], 1, result)
               : mdn_interp_expected(interp, "a vector", frame->slots[0]);
}

SCENARIO(globals_can_be_read_and_set) {
    TRY(mdn_interp_from_text(interp, roots, "old", &kept[0]));
    TRY(mdn_interp_set_global(interp, "setting", kept[0]));
    TRY(expect_run(interp, roots, "(define (read-it) setting) (read-it)", "old"));
    TRY(mdn_interp_set_global(interp, "setting", small(2)));
    TRY(expect_run(interp, roots, "(set! setting (list (read-it))) 0", "0"));
    TRY(mdn_interp_get_global(interp, roots, "setting", &kept[0]));
    TRY(mdn_interp_get_global(interp, roots, "vector-map", &kept[1]));
    CU_ASSERT_EQUAL(mdn_interp_kind(kept[1]), MDN_KIND_PROCEDURE);
    CU_ASSERT(mdn_interp_get_global(interp, roots, "absent", &kept[1]) != MDN_OK);
    CU_ASSERT_STRING_EQUAL(mdn_interp_outcome(interp)->message, "unbound variable: absent");
    CU_ASSERT(mdn_interp_get_global(interp, roots, "if", &kept[1]) != MDN_OK);
    return expect_shown(interp, kept[0], "(2)");
}

SCENARIO(a_c_function_is_a_value_with_any_number_of_arguments_and_results) {
    TRY(mdn_interp_from_function(interp, roots, "gather", -1, gather, "got", &kept[0]));
    TRY(expect_shown(interp, kept[0], "#<procedure gather>"));
    TRY(evaluate(interp, roots,
                 "(lambda (f . rest) (let*-values (((held) (list 0)) ((a b) (apply f held rest)))"
                 "  (list a b held)))",
                 &kept[1]));
    mdn_value arguments[11] = {kept[0]};
    TRY(mdn_interp_apply(interp, roots, kept[1], arguments, 11, &kept[2]));
    TRY(expect_shown(interp, kept[2], "(got ((0) 0 0 0 0 0 0 0 0 0 0) (0))"));
    return expect_misuse(interp, mdn_interp_define(interp, "f", 0, NULL, NULL),
                         "mdn_interp_define: expected a function, got NULL");
}

SCENARIO(frames_that_an_outer_call_was_given_may_be_given_again) {
    mdn_value own = MDN_NONE;
    mdn_frame branch = mdn_frame_of(roots, &own, 1);
    TRY(mdn_interp_from_text(interp, &branch, "own", &own));
    TRY(mdn_interp_from_function(interp, &branch, "relay", -1, relay, roots, &kept[0]));
    TRY(mdn_interp_from_function(interp, &branch, "relay", -1, relay, &branch, &kept[1]));
    TRY(mdn_interp_get_global(interp, &branch, "list", &kept[2]));
    kept[3] = own;
    TRY(mdn_interp_apply(interp, roots, kept[1], (mdn_value[]){kept[0], kept[2], kept[3]}, 3,
                         &kept[4]));
    CU_ASSERT(mdn_same(own, kept[3]) && branch.parent == roots && !roots->parent);
    return expect_shown(interp, kept[4], "(own)");
}

SCENARIO(programs_import_a_library_of_the_host) {
    TRY(mdn_interp_from_function(interp, roots, "second", 1, second, NULL, &kept[0]));
    TRY(mdn_interp_export(interp, "(app tools 2)", "second", kept[0]));
    TRY(mdn_interp_export(interp, "(app tools 2)", "level", small(1)));
    TRY(expect_run(interp, roots,
                   "(import (prefix (app tools 2) app:))"
                   "(define (f) (app:second (vector 0 app:level))) (f)",
                   "1"));
    TRY(mdn_interp_export(interp, "(app tools 2)", "level", small(2)));
    TRY(expect_run(interp, roots, "(f)", "2"));
    TRY(expect_run(interp, roots, "level", "!unbound variable: level"));
    TRY(expect_run(interp, roots, "(set! app:level 3)",
                   "!app:level is imported, so it cannot be assigned"));
    TRY(expect_misuse(interp, mdn_interp_export(interp, "(scheme base)", "car", small(1)),
                      "mdn_interp_export: the library (scheme base) is built in"));
    TRY(expect_misuse(interp, mdn_interp_export(interp, "", "a", small(1)),
                      "mdn_interp_export: expected a library's name, such as (scheme base)"));
    return expect_misuse(interp, mdn_interp_export(interp, "app", "a", small(1)),
                         "mdn_interp_export: expected a library's name, such as (scheme base)");
}

SCENARIO(a_c_function_raises_any_object_and_passes_on_misuse) {
    TRY(mdn_interp_define(interp, "throw", -1, throw_it, NULL));
    TRY(mdn_interp_define(interp, "relay", -1, relay, NULL));
    TRY(mdn_interp_define(interp, "second", 1, second, NULL));
    TRY(expect_run(interp, roots, "(let ((x (list 1))) (guard (e (#t (eq? e x))) (relay throw x)))",
                   "#t"));
    TRY(expect_run(interp, roots, "(guard (e (#t (error-object-irritants e))) (throw 1 (list 2)))",
                   "(1 (2))"));
    TRY(expect_run(interp, roots, "(second \"a\")", "!second: expected a vector, got \"a\""));
    return expect_run(interp, roots, "(second (vector))",
                      "!second: mdn_interp_get: index 1 is out of range for 0 items");
}

/* Leaves what `text` raises in kept[0], and that object's parts in kept[1] and kept[2]. */
static mdn_status catch_from(mdn_interp *interp, mdn_frame *roots, const char *text) {
    mdn_value *kept = roots->slots;
    mdn_status status = evaluate(interp, roots, text, NULL);
    if (status != MDN_ERROR_PROGRAM) {
        return status ? status : MDN_ERROR_PROGRAM;
    }
    TRY(mdn_interp_raised(interp, roots, &kept[0]));
    CU_ASSERT_EQUAL(mdn_interp_outcome(interp)->status, MDN_ERROR_PROGRAM);
    CU_ASSERT_EQUAL(mdn_interp_to_error(kept[0], &kept[1], &kept[2]),
                    mdn_interp_kind(kept[0]) == MDN_KIND_ERROR);
    return MDN_OK;
}

SCENARIO(a_host_reads_what_was_raised) {
    TRY(catch_from(interp, roots, "(raise (list 'mine))"));
    TRY(expect_shown(interp, kept[0], "(mine)"));
    TRY(catch_from(interp, roots, "(error \"no good:\" (list 1) 2)"));
    TRY(expect_shown(interp, kept[1], "no good:"));
    TRY(expect_shown(interp, kept[2], "((1) 2)"));
    TRY(catch_from(interp, roots, "(car (vector 5))"));
    TRY(expect_shown(interp, kept[1], "car: expected a pair, got"));
    TRY(expect_shown(interp, kept[2], "(#(5))"));
    mdn_interp_fail(interp, "refused");
    TRY(mdn_interp_raised(interp, roots, &kept[0]));
    CU_ASSERT(mdn_interp_to_error(kept[0], &kept[1], NULL));
    TRY(expect_shown(interp, kept[1], "refused"));
    TRY(evaluate(interp, roots, "1", NULL));
    return expect_misuse(interp, mdn_interp_raised(interp, roots, &kept[0]),
                         "mdn_interp_raised: nothing has failed");
}

static mdn_status carry_on(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    relay(interp, frame, NULL, result);
    (void)context;
    mdn_interp_get(interp, *result, 0, result);
    return mdn_interp_raise(interp, small(1));
}

TEST(an_exit_outlasts_the_errors_of_a_c_function_that_goes_on) {
    session live;
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    REQUIRE(mdn_interp_define(live.interp, "carry-on", -1, carry_on, NULL) == MDN_OK);
    session_run(&live, "(guard (e (#t (exit 1))) (carry-on exit 7))");
    const mdn_outcome *outcome = mdn_interp_outcome(live.interp);
    CU_ASSERT(outcome->exited && outcome->exit_code == 7);
    session_close(&live);
}

static mdn_status vanish(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    (void)result;
    TRY(mdn_interp_set_global(interp, "vanish", small(0)));
    TRY(mdn_store_collect(context, frame));
    return mdn_interp_fail(interp, "gone");
}

COLLECTOR_TEST(c_functions_are_freed_but_not_while_they_run) {
    session live;
    session_open(&live, session_store(collector, 1), mdn_interp_defaults());
    mdn_value function;
    for (size_t round = 0; round < 200; round++) {
        REQUIRE(mdn_interp_from_function(live.interp, NULL, "vanish", 0, vanish, live.store,
                                         &function) == MDN_OK);
    }
    REQUIRE(mdn_interp_set_global(live.interp, "vanish", function) == MDN_OK);
    session_expect(&live, "(vanish)", "!vanish: gone");
    CU_ASSERT(mdn_store_statistics(live.store)->live_objects < 50 ||
              collector->traits & MDN_TRAIT_INCOMPLETE);
    session_close(&live);
}
