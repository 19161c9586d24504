/* Kinds, constants, characters and numbers, to and from C. */
#include "host.h"
#include "interp/values/record.h"
#include "interp/values/unicode.h"

#include <math.h>

_Static_assert((int)TYPE_COUNT <= (int)MDN_FIRST_HOST_TAG, "the higher tags are the host's");

static mdn_kind kind_of_object(mdn_value object) {
    static const mdn_kind kinds[TYPE_COUNT] = {
        [TYPE_PAIR] = MDN_KIND_PAIR,     [TYPE_VECTOR] = MDN_KIND_VECTOR,
        [TYPE_BOX] = MDN_KIND_BOX,       [TYPE_STRING] = MDN_KIND_STRING,
        [TYPE_SYMBOL] = MDN_KIND_SYMBOL, [TYPE_BYTEVECTOR] = MDN_KIND_BYTEVECTOR,
        [TYPE_FLONUM] = MDN_KIND_FLOAT,  [TYPE_BIGNUM] = MDN_KIND_INTEGER,
        [TYPE_RATNUM] = MDN_KIND_RATIO,  [TYPE_VALUES] = MDN_KIND_VALUES,
        [TYPE_ERROR] = MDN_KIND_ERROR,   [TYPE_PORT] = MDN_KIND_PORT,
        [TYPE_HOST] = MDN_KIND_HOST};
    if (is_procedure(object)) {
        return MDN_KIND_PROCEDURE;
    }
    if (has_type(object, TYPE_RECORD)) {
        const char *name = symbol_name_of(slot_of(slot_of(object, 0), RECORD_TYPE_NAME))->text;
        return strcmp(name, "%hash-table") == 0 ? MDN_KIND_TABLE : MDN_KIND_RECORD;
    }
    return mdn_type(object) < TYPE_COUNT ? kinds[mdn_type(object)] : MDN_KIND_OTHER;
}

mdn_kind mdn_interp_kind(mdn_value value) {
    return mdn_is_ref(value)                    ? kind_of_object(value)
           : is_fixnum(value)                   ? MDN_KIND_INTEGER
           : is_small_float(value)              ? MDN_KIND_FLOAT
           : is_character(value)                ? MDN_KIND_CHARACTER
           : is_boolean(value)                  ? MDN_KIND_BOOLEAN
           : is_null(value)                     ? MDN_KIND_NULL
           : mdn_same(value, VALUE_EOF)         ? MDN_KIND_EOF
           : mdn_same(value, VALUE_UNSPECIFIED) ? MDN_KIND_UNSPECIFIED
                                                : MDN_KIND_OTHER;
}

mdn_value mdn_interp_unspecified(void) {
    return VALUE_UNSPECIFIED;
}

mdn_value mdn_interp_null(void) {
    return VALUE_NULL;
}

mdn_value mdn_interp_eof(void) {
    return VALUE_EOF;
}

mdn_value mdn_interp_from_boolean(bool truth) {
    return from_bool(truth);
}

bool mdn_interp_to_boolean(mdn_value value) {
    return is_true(value);
}

bool mdn_interp_from_character(uint32_t code, mdn_value *value) {
    if (unicode_is_scalar(code)) {
        *value = from_character(code);
    }
    return unicode_is_scalar(code);
}

bool mdn_interp_to_character(mdn_value value, uint32_t *code) {
    if (is_character(value)) {
        *code = to_character(value);
    }
    return is_character(value);
}

bool mdn_interp_from_integer(int64_t number, mdn_value *value) {
    if (fits_fixnum(number)) {
        *value = from_fixnum(number);
    }
    return fits_fixnum(number);
}

bool mdn_interp_to_integer(mdn_value value, int64_t *number) {
    if (is_fixnum(value)) {
        *number = to_fixnum(value);
    }
    return is_fixnum(value);
}

static mdn_value make_big(mdn_interp *interp, ingredients given) {
    mdn_value value;
    number_maker maker = interp_number_maker(interp, false);
    if (!exact_try_integer(&maker, (mpz_ptr)given.data, &value)) {
        fail_store(interp);
    }
    return value;
}

__attribute__((noinline)) static mdn_status from_magnitude(mdn_interp *interp, mdn_frame *roots,
                                                           mp_limb_t magnitude, int sign,
                                                           mdn_value *value) {
    mpz_t view = MPZ_ROINIT_N(&magnitude, sign);
    return host_make(interp, roots, make_big, (ingredients){.data = view}, value);
}

mdn_status mdn_interp_from_int64(mdn_interp *interp, mdn_frame *roots, int64_t number,
                                 mdn_value *value) {
    if (mdn_interp_from_integer(number, value)) {
        return MDN_OK;
    }
    return number < 0 ? from_magnitude(interp, roots, -(uint64_t)number, -1, value)
                      : from_magnitude(interp, roots, (uint64_t)number, 1, value);
}

mdn_status mdn_interp_from_uint64(mdn_interp *interp, mdn_frame *roots, uint64_t number,
                                  mdn_value *value) {
    return number <= INT64_MAX ? mdn_interp_from_int64(interp, roots, (int64_t)number, value)
                               : from_magnitude(interp, roots, number, 1, value);
}

__attribute__((noinline)) static bool big_to_int64(mdn_value value, int64_t *number) {
    exact_view view;
    bool fits = has_type(value, TYPE_BIGNUM) && mpz_fits_slong_p(exact_view_integer(&view, value));
    if (fits) {
        *number = mpz_get_si(mpq_numref(view.ratio));
    }
    return fits;
}

bool mdn_interp_to_int64(mdn_value value, int64_t *number) {
    return MDN_LIKELY(mdn_interp_to_integer(value, number)) || big_to_int64(value, number);
}

bool mdn_interp_to_uint64(mdn_value value, uint64_t *number) {
    exact_view view;
    bool fits = is_exact_integer(value) && mpz_fits_ulong_p(exact_view_integer(&view, value));
    if (fits) {
        *number = mpz_get_ui(mpq_numref(view.ratio));
    }
    return fits;
}

static mdn_value make_real(mdn_interp *interp, ingredients given) {
    return make_float(interp, *(const double *)given.data);
}

mdn_status mdn_interp_from_real(mdn_interp *interp, mdn_frame *roots, double number,
                                mdn_value *value) {
    if (is_small_float(try_small_float(number))) {
        *value = try_small_float(number);
        return MDN_OK;
    }
    return host_make(interp, roots, make_real, (ingredients){.data = &number}, value);
}

/* Needs no memory, but may be a few units off in the last place. */
static double estimate(mpq_srcptr ratio) {
    long above = 0;
    long below = 0;
    double numerator = mpz_get_d_2exp(&above, mpq_numref(ratio));
    double denominator = mpz_get_d_2exp(&below, mpq_denref(ratio));
    return scalbln(numerator / denominator, above - below);
}

bool mdn_interp_to_real(mdn_value value, double *number) {
    exact_view view;
    if (is_float(value)) {
        *number = to_float(value);
    } else if (is_fixnum(value)) {
        *number = (double)to_fixnum(value);
    } else if (is_number(value)) {
        mpq_srcptr ratio = exact_view_ratio(&view, value);
        *number =
            exact_has_room(exact_bits(value)) ? exact_ratio_to_double(ratio) : estimate(ratio);
    } else {
        return false;
    }
    return true;
}
