/* A scenario uses the interpreter's API and checks the results. Under every collector it runs with
 * a collection at each allocation, and then with each allocation failing in turn, the Store's and
 * the C library's alike. It must end in success or out of memory, and then work when run again. */
#ifndef TESTS_API_SCENARIO_H
#define TESTS_API_SCENARIO_H

#include "tests/vm/session.h"

#include <string.h>

enum { SCENARIO_ROOTS = 6 };

/* `kept` are the slots of `roots`. */
typedef mdn_status scenario(mdn_interp *interp, mdn_frame *roots, mdn_value *kept);

void scenario_run(scenario *body, const mdn_collector *collector);

#define SCENARIO(name)                                                                             \
    static scenario name##_body;                                                                   \
    COLLECTOR_TEST(name) {                                                                         \
        scenario_run(name##_body, collector);                                                      \
    }                                                                                              \
    static mdn_status name##_body(mdn_interp *interp, __attribute__((unused)) mdn_frame *roots,    \
                                  __attribute__((unused)) mdn_value *kept)

#define TRY(call)                                                                                  \
    do {                                                                                           \
        mdn_status tried = call;                                                                   \
        if (tried != MDN_OK) {                                                                     \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

/* Runs `text` with the scenario's roots kept. */
mdn_status evaluate(mdn_interp *interp, mdn_frame *roots, const char *text, mdn_value *result);

/* The next three are MDN_OK if all is as expected, and pass on a lack of memory. */

/* `display` shows the value of `text` so; or "!" and the message of its error. */
mdn_status expect_run(mdn_interp *interp, mdn_frame *roots, const char *text, const char *expected);
mdn_status expect_shown(mdn_interp *interp, mdn_value value, const char *expected);
mdn_status expect_misuse(mdn_interp *interp, mdn_status status, const char *message);

static inline mdn_value small(int64_t number) {
    mdn_value value = MDN_NONE;
    mdn_interp_from_integer(number, &value);
    return value;
}

#endif
