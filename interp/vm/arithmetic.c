#include "arithmetic.h"

/* Every integer up to this size is also a double. */
#define EXACT_DOUBLE_MAX ((intptr_t)1 << 53)

MDN_INLINE bool as_double(mdn_value value, double *number) {
    if (is_fixnum(value)) {
        *number = (double)to_fixnum(value);
        return to_fixnum(value) >= -EXACT_DOUBLE_MAX && to_fixnum(value) <= EXACT_DOUBLE_MAX;
    }
    if (!is_float(value)) {
        return false;
    }
    *number = to_float(value);
    return true;
}

mdn_value arithmetic_mixed(mdn_store *store, char operator, mdn_value left, mdn_value right) {
    double first;
    double second;
    /* An exact zero has rules of its own. */
    if (both_fixnums(left, right) || left.bits == 0 || right.bits == 0 ||
        !as_double(left, &first) || !as_double(right, &second)) {
        return VALUE_FALSE;
    }
    double number = arithmetic_on_doubles(operator, first, second);
    mdn_value result = try_small_float(number);
    if (is_small_float(result)) {
        return result;
    }
    result = mdn_store_try_malloc(store, mdn_shape_of(TYPE_FLONUM, 0, sizeof number), NULL);
    if (!mdn_is_ref(result)) {
        return VALUE_FALSE;
    }
    memcpy(mdn_bytes(result), &number, sizeof number);
    return result;
}

verdict arithmetic_compare(char operator, mdn_value left, mdn_value right) {
    double first;
    double second;
    if (!as_double(left, &first) || !as_double(right, &second)) {
        return UNDECIDED;
    }
    return verdict_of(COMPARE(operator, first, second));
}
