/* Calls into GMP on large numbers. GMP aborts when it runs out of memory, and cannot be stopped. So
 * a job first makes sure of its memory, and a long one runs on copies of its operands in a thread,
 * which an interrupt leaves to finish alone. */
#ifndef INTERP_VALUES_EXACT_JOB_H
#define INTERP_VALUES_EXACT_JOB_H

#include <gmp.h>
#include <stdatomic.h>
#include <stdbool.h>

enum {
    EXACT_BITS_MAX = 1 << 28,
    /* Arithmetic on fewer bits than this needs only GMP's stack and the scratch number. */
    EXACT_SMALL_BITS = 1 << 15
};

typedef void integer_function(mpz_ptr result, mpz_srcptr left, mpz_srcptr right);
typedef void ratio_function(mpq_ptr result, mpq_srcptr left, mpq_srcptr right);

typedef struct exact_job {
    void (*run)(struct exact_job *job); /* may touch nothing but the job */
    size_t bits;                        /* at least those of the operands, and of the result */
    size_t lesser_bits; /* the time grows with these times `bits`: a product's smaller factor */
    mpq_ptr result;     /* the scratch number */
    mpq_srcptr left;    /* either may be NULL */
    mpq_srcptr right;
    char *text; /* from malloc, or NULL. The caller frees whatever is here afterwards. */
    integer_function *on_integers;
    ratio_function *on_ratios;
    int radix;
    long number;
} exact_job;

/* False if there is no room for the job, or if it was interrupted. `interrupted` may be NULL. */
bool exact_job_run(exact_job *job, const atomic_bool *interrupted);

/* Whether GMP can get the memory to work on numbers of this size, if it starts at once. */
bool exact_has_room(size_t bits);

/* Makes a scratch number with room for any small result. Even a failure needs mpq_clear. */
bool exact_scratch_create(mpq_ptr scratch);

/* Gives back what a large result has added to a part of it. */
void exact_scratch_shrink(mpz_ptr part);

#endif
