#include "scenario.h"

#include <float.h>
#include <math.h>

SCENARIO(every_value_has_its_kind) {
    TRY(evaluate(
        interp, roots,
        "(define-record-type point (make-point) point?)"
        "(vector (make-weak-box 1) (if #f #f) '() (eof-object) #f #\\a (expt 2 70) 1/2 1e300"
        "  'a \"a\" (bytevector) '(1) (vector) (newbox 1) #f #f car #f (open-input-string \"\")"
        "  (make-point))",
        &kept[0]));
    for (mdn_kind kind = MDN_KIND_OTHER; kind <= MDN_KIND_RECORD; kind++) {
        TRY(mdn_interp_get(interp, kept[0], kind, &kept[1]));
        bool is_tested_elsewhere =
            kind == MDN_KIND_TABLE || kind == MDN_KIND_VALUES || kind == MDN_KIND_ERROR;
        CU_ASSERT(is_tested_elsewhere || mdn_interp_kind(kept[1]) == kind);
    }
    CU_ASSERT_EQUAL(mdn_interp_kind(small(1)), MDN_KIND_INTEGER);
    CU_ASSERT_EQUAL(mdn_interp_kind(mdn_interp_null()), MDN_KIND_NULL);
    CU_ASSERT_EQUAL(mdn_interp_kind(mdn_interp_eof()), MDN_KIND_EOF);
    CU_ASSERT_EQUAL(mdn_interp_kind(mdn_interp_unspecified()), MDN_KIND_UNSPECIFIED);
    return MDN_OK;
}

SCENARIO(booleans_and_characters_convert) {
    CU_ASSERT(!mdn_interp_to_boolean(mdn_interp_from_boolean(false)));
    CU_ASSERT(mdn_interp_to_boolean(small(0)) && mdn_interp_to_boolean(mdn_interp_null()));
    TRY(expect_shown(interp, mdn_interp_from_boolean(true), "#t"));
    uint32_t code = 0;
    CU_ASSERT(mdn_interp_from_character(0x3bb, &kept[0]));
    CU_ASSERT(!mdn_interp_from_character(0xd800, &kept[0]));
    CU_ASSERT(!mdn_interp_from_character(0x110000, &kept[0]));
    CU_ASSERT(mdn_interp_to_character(kept[0], &code) && !mdn_interp_to_character(small(9), &code));
    CU_ASSERT_EQUAL(code, 0x3bb);
    return expect_shown(interp, kept[0], "λ");
}

SCENARIO(all_64_bit_integers_convert) {
    static const int64_t edges[] = {INT64_MIN, -(INT64_C(1) << 61) - 1, -1,
                                    0,         INT64_C(1) << 61,        INT64_MAX};
    int64_t number = 0;
    uint64_t natural = 0;
    for (size_t index = 0; index < sizeof edges / sizeof *edges; index++) {
        TRY(mdn_interp_from_int64(interp, roots, edges[index], &kept[0]));
        CU_ASSERT(mdn_interp_to_int64(kept[0], &number) && number == edges[index]);
        CU_ASSERT_EQUAL(mdn_interp_to_uint64(kept[0], &natural), edges[index] >= 0);
    }
    TRY(mdn_interp_from_int64(interp, roots, INT64_MIN, &kept[0]));
    TRY(mdn_interp_from_uint64(interp, roots, UINT64_MAX, &kept[1]));
    TRY(mdn_interp_from_uint64(interp, roots, 7, &kept[2]));
    CU_ASSERT(mdn_interp_to_uint64(kept[1], &natural) && natural == UINT64_MAX);
    CU_ASSERT(!mdn_interp_to_int64(kept[1], &number) && mdn_same(kept[2], small(7)));
    TRY(evaluate(interp, roots, "18446744073709551616", &kept[2]));
    CU_ASSERT(!mdn_interp_to_uint64(kept[2], &natural));
    CU_ASSERT(!mdn_interp_to_uint64(mdn_interp_null(), &natural));
    TRY(expect_shown(interp, kept[0], "-9223372036854775808"));
    return expect_shown(interp, kept[1], "18446744073709551615");
}

SCENARIO(floats_keep_their_bits_and_any_number_reads_as_one) {
    static const double samples[] = {0.1, -0.0, DBL_MAX, DBL_TRUE_MIN, -INFINITY};
    double number = 0;
    for (size_t index = 0; index < sizeof samples / sizeof *samples; index++) {
        TRY(mdn_interp_from_real(interp, roots, samples[index], &kept[0]));
        CU_ASSERT(mdn_interp_to_real(kept[0], &number) && number == samples[index]);
        CU_ASSERT(!signbit(number) == !signbit(samples[index]));
        CU_ASSERT_EQUAL(mdn_interp_kind(kept[0]), MDN_KIND_FLOAT);
    }
    TRY(mdn_interp_from_real(interp, roots, NAN, &kept[0]));
    CU_ASSERT(mdn_interp_to_real(kept[0], &number) && isnan(number));
    CU_ASSERT(mdn_interp_to_real(small(-3), &number) && number == -3);
    TRY(evaluate(interp, roots, "1/4", &kept[0]));
    CU_ASSERT(mdn_interp_to_real(kept[0], &number) && number == 0.25);
    CU_ASSERT(!mdn_interp_to_real(mdn_interp_null(), &number));
    return MDN_OK;
}

SCENARIO(strings_keep_their_length) {
    static const char sample[] = "a\0λ😀";
    char text[sizeof sample] = "";
    size_t length = 0;
    TRY(mdn_interp_from_string(interp, roots, sample, sizeof sample - 1, &kept[0]));
    TRY(mdn_interp_to_string(interp, kept[0], NULL, 0, &length));
    CU_ASSERT_EQUAL(length, 8);
    TRY(mdn_interp_to_string(interp, kept[0], text, sizeof text, NULL));
    CU_ASSERT(memcmp(text, sample, sizeof sample) == 0);
    TRY(expect_misuse(interp, mdn_interp_to_string(interp, kept[0], text, 8, NULL),
                      "mdn_interp_to_string: a string of 8 bytes does not fit a buffer of 8"));
    TRY(expect_misuse(interp, mdn_interp_to_string(interp, small(5), text, 8, NULL),
                      "mdn_interp_to_string: expected a string, got 5"));
    TRY(mdn_interp_from_text(interp, roots, "0123456789", &kept[0]));
    CU_ASSERT_EQUAL(mdn_interp_to_text(interp, kept[0], NULL, 0), 10);
    CU_ASSERT_EQUAL(mdn_interp_to_text(interp, kept[0], text, 8), 10);
    CU_ASSERT_STRING_EQUAL(text, "0123...");
    TRY(mdn_interp_from_string(interp, roots, NULL, 0, &kept[0]));
    return expect_shown(interp, kept[0], "");
}

SCENARIO(text_must_be_utf8) {
    TRY(expect_misuse(interp, mdn_interp_from_string(interp, roots, "ab\xce", 3, &kept[0]),
                      "mdn_interp_from_string: the text is not UTF-8 at byte 2"));
    TRY(expect_misuse(interp, mdn_interp_from_symbol(interp, roots, "\xed\xa0\x80", 3, &kept[0]),
                      "mdn_interp_from_symbol: the text is not UTF-8 at byte 0"));
    TRY(expect_misuse(interp, mdn_interp_from_text(interp, roots, "\xc0\x80", &kept[0]),
                      "mdn_interp_from_text: the text is not UTF-8 at byte 0"));
    return expect_misuse(interp, mdn_interp_set_global(interp, NULL, small(1)),
                         "mdn_interp_set_global: expected text, got NULL");
}

SCENARIO(symbols_are_interned_and_bytevectors_shared) {
    const char *text = NULL;
    uint8_t *bytes = NULL;
    size_t length = 0;
    TRY(mdn_interp_from_symbol(interp, roots, "two words!", 9, &kept[0]));
    TRY(evaluate(interp, roots, "'|two words|", &kept[1]));
    CU_ASSERT(mdn_same(kept[0], kept[1]));
    CU_ASSERT(mdn_interp_to_symbol(kept[0], &text, &length) && length == 9 &&
              strcmp(text, "two words") == 0);
    TRY(mdn_interp_from_bytevector(interp, roots, (const uint8_t[]){1, 255}, 2, &kept[0]));
    TRY(mdn_interp_from_bytevector(interp, roots, NULL, 3, &kept[1]));
    REQUIRE(mdn_interp_to_bytevector(kept[1], &bytes, &length) && length == 3);
    bytes[1] = 7;
    CU_ASSERT(!mdn_interp_to_symbol(kept[0], &text, NULL));
    CU_ASSERT(!mdn_interp_to_bytevector(small(1), &bytes, NULL));
    TRY(expect_shown(interp, kept[0], "#u8(1 255)"));
    return expect_shown(interp, kept[1], "#u8(0 7 0)");
}

SCENARIO(compound_data_keep_parts_that_nothing_else_roots) {
    TRY(mdn_interp_from_text(interp, roots, "a", &kept[0]));
    mdn_value part = kept[0];
    kept[0] = MDN_NONE;
    TRY(mdn_interp_from_box(interp, roots, part, &part));
    TRY(mdn_interp_from_pair(interp, roots, part, small(1), &part));
    TRY(mdn_interp_from_list(interp, roots, (mdn_value[]){part, small(2), part}, 3, &part));
    TRY(mdn_interp_from_vector(interp, roots, &part, 1, &kept[0]));
    TRY(mdn_interp_get(interp, kept[0], 0, &part));
    TRY(mdn_interp_set(interp, part, 1, small(3)));
    TRY(mdn_interp_get(interp, part, 2, &part));
    mdn_value rest = MDN_NONE;
    CU_ASSERT(mdn_interp_to_pair(part, &part, &rest) && mdn_same(rest, small(1)));
    CU_ASSERT(!mdn_interp_to_pair(part, NULL, NULL) && !mdn_interp_to_box(rest, NULL));
    TRY(mdn_interp_set(interp, part, 0, small(4)));
    CU_ASSERT(mdn_interp_to_box(part, &part) && mdn_same(part, small(4)));
    TRY(mdn_interp_from_vector(interp, roots, NULL, 2, &kept[1]));
    TRY(mdn_interp_from_list(interp, roots, NULL, 1, &kept[2]));
    TRY(mdn_interp_from_list(interp, roots, kept, 3, &kept[0]));
    return expect_shown(interp, kept[0], "(#(((#<box 4> . 1) 3 (#<box 4> . 1))) #(#f #f) (#f))");
}

SCENARIO(an_index_or_a_container_that_is_wrong_names_the_function) {
    size_t length = 0;
    TRY(mdn_interp_from_vector(interp, roots, NULL, 1, &kept[0]));
    TRY(expect_misuse(interp, mdn_interp_get(interp, kept[0], 1, &kept[1]),
                      "mdn_interp_get: index 1 is out of range for 1 item"));
    TRY(expect_misuse(interp, mdn_interp_set(interp, mdn_interp_null(), 0, small(1)),
                      "mdn_interp_set: index 0 is out of range for 0 items"));
    TRY(evaluate(interp, roots, "'#0=(1 . #0#)", &kept[0]));
    return expect_misuse(interp, mdn_interp_length(interp, kept[0], &length),
                         "mdn_interp_length: expected a list, a vector, a box, multiple values or "
                         "a host object, got #0=(1 . #0#)");
}

SCENARIO(a_result_may_be_several_values) {
    size_t length = 0;
    TRY(evaluate(interp, roots, "(values 1 \"b\")", &kept[0]));
    CU_ASSERT_EQUAL(mdn_interp_kind(kept[0]), MDN_KIND_VALUES);
    TRY(mdn_interp_length(interp, kept[0], &length));
    TRY(mdn_interp_get(interp, kept[0], 1, &kept[1]));
    TRY(mdn_interp_from_values(interp, roots, &kept[1], 1, &kept[2]));
    CU_ASSERT(length == 2 && mdn_same(kept[1], kept[2]));
    return expect_shown(interp, kept[1], "b");
}

SCENARIO(hash_tables_work_whatever_a_program_redefines) {
    TRY(evaluate(interp, roots, "(define hash-table-set! 0) '((\"a\" . 1) (b . 2))", &kept[0]));
    TRY(mdn_interp_from_table(interp, roots, kept[0], &kept[1]));
    CU_ASSERT_EQUAL(mdn_interp_kind(kept[1]), MDN_KIND_TABLE);
    TRY(mdn_interp_from_text(interp, roots, "a", &kept[2]));
    TRY(mdn_interp_table_get(interp, roots, kept[1], kept[2], small(0), &kept[3]));
    CU_ASSERT(mdn_same(kept[3], small(1)));
    TRY(mdn_interp_table_remove(interp, roots, kept[1], kept[2]));
    TRY(mdn_interp_table_get(interp, roots, kept[1], kept[2], small(0), &kept[3]));
    CU_ASSERT(mdn_same(kept[3], small(0)));
    TRY(mdn_interp_table_set(interp, roots, kept[1], small(3), kept[2]));
    TRY(mdn_interp_to_table(interp, roots, kept[1], &kept[3]));
    TRY(expect_shown(interp, kept[3], "((b . 2) (3 . a))"));
    TRY(expect_misuse(interp, mdn_interp_table_set(interp, roots, small(1), small(1), small(1)),
                      "mdn_interp_table_set: expected a hash table, got 1"));
    TRY(mdn_interp_from_list(interp, roots, NULL, 1, &kept[0]));
    return expect_misuse(interp, mdn_interp_from_table(interp, roots, kept[0], &kept[1]),
                         "mdn_interp_from_table: expected a list of pairs, got (#f)");
}

TEST(measuring_text_ends_on_data_that_print_without_end) {
    session live;
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    mdn_value value;
    REQUIRE(evaluate(live.interp, NULL, "(do ((n 0 (+ n 1)) (x 0 (cons x x))) ((= n 90) x))",
                     &value) == MDN_OK);
    CU_ASSERT(mdn_interp_to_text(live.interp, value, NULL, 0) > 64 * 1024);
    session_close(&live);
}

COLLECTOR_TEST(a_program_can_hold_an_object_with_a_tag_of_the_host) {
    session live;
    session_open(&live, session_store(collector, 1), mdn_interp_defaults());
    mdn_value own =
        mdn_store_malloc(live.store, NULL, mdn_shape_of(MDN_FIRST_HOST_TAG, 1, 0), NULL);
    CU_ASSERT(mdn_interp_kind(own) == MDN_KIND_OTHER && !mdn_interp_type_name(mdn_type(own)));
    REQUIRE(mdn_interp_set_global(live.interp, "own", own) == MDN_OK);
    session_expect(&live, "(list own (equal? own own) (procedure? own))", "(#<object> #t #f)");
    session_close(&live);
}
