/* Runs text in a fresh interpreter and checks what comes of it. */
#ifndef TESTS_SYNTAX_EXPECT_H
#define TESTS_SYNTAX_EXPECT_H

#include "tests/support/unit.h"

#include <midden/interp.h>

typedef struct expectation {
    const char *text;
    /* The last value as `write` shows it, or "!" and the start of "LINE:COLUMN: message", or
     * "!*" and any part of that. */
    const char *result;
} expectation;

/* `options` may be NULL. */
void expect_bytes(const mdn_store_options *store_options, const mdn_interp_options *options,
                  const char *bytes, size_t length, const char *result);

/* Each on an interpreter of its own, with both engines. The list ends with an empty row. */
void expect_each(const expectation *rows);

/* The same under one collector, which collects at every allocation. */
void expect_each_under(const mdn_collector *collector, const expectation *rows);

#endif
