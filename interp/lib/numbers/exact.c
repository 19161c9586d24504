/* The scratch number, and the errors of exact arithmetic. */
#include "number.h"

#include <stdlib.h>

static _Noreturn void refuse(mdn_interp *interp, size_t bits) {
    poll_interrupt(interp);
    if (bits > EXACT_BITS_MAX) {
        fail_with(interp, ERROR_MEMORY, VALUE_UNBOUND,
                  "out of memory: exact arithmetic is limited to %d bits", EXACT_BITS_MAX);
    }
    fail_memory(interp);
}

void exact_need_workspace(mdn_interp *interp, size_t bits) {
    if (!exact_has_room(bits)) {
        refuse(interp, bits);
    }
}

void exact_perform(mdn_interp *interp, exact_job *job) {
    job->result = interp->scratch;
    if (!exact_job_run(job, interp_interrupts(interp))) {
        free(job->text);
        refuse(interp, job->bits);
    }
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

static void run_on_integers(exact_job *job) {
    job->on_integers(mpq_numref(job->result), mpq_numref(job->left), mpq_numref(job->right));
}

mdn_value exact_on_integers(mdn_interp *interp, integer_function *function, mdn_value left,
                            mdn_value right, size_t bits, size_t lesser_bits) {
    exact_view views[2];
    if (MDN_LIKELY(bits < EXACT_SMALL_BITS)) {
        function(mpq_numref(interp->scratch), exact_view_integer(&views[0], left),
                 exact_view_integer(&views[1], right));
    } else {
        exact_perform(interp, &(exact_job){run_on_integers, bits, lesser_bits,
                                           .left = exact_view_ratio(&views[0], left),
                                           .right = exact_view_ratio(&views[1], right),
                                           .on_integers = function});
    }
    return exact_from_scratch_integer(interp);
}

static void run_on_ratios(exact_job *job) {
    job->on_ratios(job->result, job->left, job->right);
}

mdn_value exact_on_ratios(mdn_interp *interp, ratio_function *function, mdn_value left,
                          mdn_value right) {
    exact_view views[2];
    mpq_srcptr operands[] = {exact_view_ratio(&views[0], left), exact_view_ratio(&views[1], right)};
    size_t bits = exact_bits(left) + exact_bits(right);
    if (MDN_LIKELY(bits < EXACT_SMALL_BITS)) {
        function(interp->scratch, operands[0], operands[1]);
    } else {
        exact_perform(interp, &(exact_job){run_on_ratios, bits, exact_lesser_bits(left, right),
                                           .left = operands[0], .right = operands[1],
                                           .on_ratios = function});
    }
    return exact_from_scratch(interp);
}

mdn_value exact_from_word(mdn_interp *interp, intptr_t word) {
    if (MDN_LIKELY(fits_fixnum(word))) {
        return from_fixnum(word);
    }
    mpz_set_si(mpq_numref(interp->scratch), word);
    return exact_from_scratch_integer(interp);
}
