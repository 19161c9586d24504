#include "session.h"

#include <stdio.h>
#include <string.h>

mdn_store_options session_store(const mdn_collector *collector, size_t stress) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.stress = stress;
    options.verify = stress != 0;
    return options;
}

void session_open(session *live, mdn_store_options store, mdn_interp_options interp) {
    live->store = mdn_store_create(&store, NULL);
    REQUIRE(live->store);
    live->interp = mdn_interp_create(live->store, &interp, NULL);
    REQUIRE(live->interp);
}

void session_close(session *live) {
    mdn_interp_destroy(live->interp);
    mdn_store_destroy(live->store);
}

const char *session_run(session *live, const char *text) {
    mdn_value value;
    if (mdn_interp_run_source(live->interp, "test", text, strlen(text), &value) == MDN_OK) {
        mdn_interp_to_text(live->interp, value, live->result, sizeof live->result);
    } else {
        snprintf(live->result, sizeof live->result, "!%s",
                 mdn_interp_outcome(live->interp)->message);
    }
    return live->result;
}

void session_expect(session *live, const char *text, const char *expected) {
    if (strcmp(session_run(live, text), expected) != 0) {
        fprintf(stderr, "%.300s\n  gave %s\n  not  %s\n", text, live->result, expected);
        CU_FAIL("wrong result");
    }
}
