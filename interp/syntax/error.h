/* Why the front end gave up. The `details` of its escape routes point at a front_error. */
#ifndef INTERP_SYNTAX_ERROR_H
#define INTERP_SYNTAX_ERROR_H

#include "base/escape.h"
#include "interp/values/source.h"

typedef struct front_error {
    mdn_status status; /* PROGRAM, MEMORY, or USAGE for a file that cannot be read */
    source_span span;
    bool incomplete; /* the text ended inside a datum, so more input could mend it */
    char message[400];
} front_error;

__attribute__((format(printf, 3, 4))) _Noreturn void
escape_raise(escape_route *escape, source_span span, const char *format, ...);

/* The error that a failed escape_catch ended in. */
const front_error *escape_error(const escape_route *escape);

#endif
