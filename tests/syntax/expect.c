#include "expect.h"

#include "interp/instance/interp.h"
#include "interp/lib/print/printer.h"

#include <stdio.h>

void expect_bytes(const mdn_store_options *store_options, const mdn_interp_options *options,
                  const char *bytes, size_t length, const char *result) {
    mdn_store *store = mdn_store_create(store_options, NULL);
    REQUIRE(store);
    mdn_interp *interp = mdn_interp_create(store, options, NULL);
    REQUIRE(interp);
    char actual[1000];
    mdn_value value;
    if (mdn_interp_run_source(interp, FILES "test.scm", bytes, length, &value) == MDN_OK) {
        library_describe(interp, value, true, actual, sizeof actual);
    } else {
        const mdn_outcome *outcome = mdn_interp_outcome(interp);
        (void)snprintf(actual, sizeof actual, "!%zu:%zu: %s", outcome->line, outcome->column,
                       outcome->message);
    }
    const char *anywhere = strncmp(result, "!*", 2) == 0 && actual[0] == '!' ? result + 2 : NULL;
    bool matches = anywhere           ? strstr(actual, anywhere) != NULL
                   : result[0] == '!' ? strncmp(actual, result, strlen(result)) == 0
                                      : strcmp(actual, result) == 0;
    if (!matches) {
        printf("\n%.300s\n  expected %s\n  got      %s\n", bytes, result, actual);
    }
    CU_ASSERT(matches);
    mdn_interp_destroy(interp);
    mdn_store_destroy(store);
}

static void expect_rows(const mdn_store_options *store_options, const expectation *rows) {
    mdn_interp_options options = mdn_interp_defaults();
    for (; rows->text; rows++) {
        for (options.engine = MDN_ENGINE_VM; options.engine <= MDN_ENGINE_MODEL; options.engine++) {
            expect_bytes(store_options, &options, rows->text, strlen(rows->text), rows->result);
        }
    }
}

void expect_each(const expectation *rows) {
    expect_rows(NULL, rows);
}

void expect_each_under(const mdn_collector *collector, const expectation *rows) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.stress = 1;
    expect_rows(&options, rows);
}
