/* The scratch number, and the errors of exact arithmetic. */
#include "number.h"

void exact_need_workspace(mdn_interp *interp, size_t bits) {
    if (bits > EXACT_BITS_MAX) {
        fail_with(interp, ERROR_MEMORY, VALUE_UNBOUND,
                  "out of memory: exact arithmetic is limited to %d bits", EXACT_BITS_MAX);
    }
    poll_interrupt(interp);
    if (!exact_has_room(bits)) {
        fail_memory(interp);
    }
}

mpq_ptr exact_scratch(mdn_interp *interp, size_t bits) {
    if (MDN_UNLIKELY(bits >= EXACT_UNCHECKED_BITS)) {
        exact_need_workspace(interp, bits);
        library_check_room(interp, bits / 8, 1);
    }
    return interp->scratch;
}

mdn_value exact_from_scratch(mdn_interp *interp) {
    mdn_value exact;
    number_maker maker = interp_number_maker(interp, false);
    if (!exact_try_ratio(&maker, &exact)) {
        fail_store(interp);
    }
    return exact;
}

mdn_value exact_from_scratch_integer(mdn_interp *interp) {
    mdn_value integer;
    number_maker maker = interp_number_maker(interp, false);
    if (!exact_try_integer(&maker, mpq_numref(interp->scratch), &integer)) {
        fail_store(interp);
    }
    return integer;
}

mdn_value exact_on_integers(mdn_interp *interp, integer_function *function, mdn_value left,
                            mdn_value right, size_t bits) {
    exact_view views[2];
    function(exact_scratch_integer(interp, bits), exact_view_integer(&views[0], left),
             exact_view_integer(&views[1], right));
    return exact_from_scratch_integer(interp);
}

mdn_value exact_from_word(mdn_interp *interp, intptr_t word) {
    if (MDN_LIKELY(fits_fixnum(word))) {
        return from_fixnum(word);
    }
    mpz_set_si(exact_scratch_integer(interp, GMP_NUMB_BITS), word);
    return exact_from_scratch_integer(interp);
}
