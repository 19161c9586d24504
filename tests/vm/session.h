/* An interpreter on a store of its own, and text to feed it. */
#ifndef TESTS_VM_SESSION_H
#define TESTS_VM_SESSION_H

#include "tests/support/unit.h"

#include <midden/interp.h>

typedef struct session {
    mdn_store *store;
    mdn_interp *interp;
    char result[2048];
} session;

/* Options for one collector, with verification if `stress` is not zero. */
mdn_store_options session_store(const mdn_collector *collector, size_t stress);

void session_open(session *live, mdn_store_options store, mdn_interp_options interp);
void session_close(session *live);

/* The last value as `display` shows it, or "!" and the error's message. */
const char *session_run(session *live, const char *text);
void session_expect(session *live, const char *text, const char *expected);

#endif
