/* Seeded programs that aim at the native compiler's hard cases. */
#ifndef TESTS_NATIVE_GENERATE_H
#define TESTS_NATIVE_GENERATE_H

/* The program leaves what each call yielded in `results` and each error's text in `messages`, and
 * defines `(crash)`, which ends in an error that nothing catches. The caller frees it. */
char *generate_program(unsigned seed);

#endif
