#include "scenario.h"

#include "interp/instance/interp.h"

#include <stdio.h>

/* The number of allocations up to the one that fails; 0 once it has, or if none is to. */
static _Thread_local size_t countdown;
static _Thread_local bool has_failed;

static bool fails_now(void) {
    bool fails = countdown > 0 && --countdown == 0;
    has_failed |= fails;
    return fails;
}

/* More than any heap has, so that the Store itself refuses. */
static mdn_shape doomed(mdn_shape shape) {
    return fails_now() ? mdn_shape_of(shape.type, 0, SIZE_MAX / 2) : shape;
}

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker's names
#define WRAP(type, name, parameters, call)                                                         \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        return call;                                                                               \
    }

WRAP(void *, malloc, (size_t size), fails_now() ? NULL : __real_malloc(size))
WRAP(void *, calloc, (size_t count, size_t size), fails_now() ? NULL : __real_calloc(count, size))
WRAP(void *, realloc, (void *old, size_t size), fails_now() ? NULL : __real_realloc(old, size))
WRAP(mdn_value, mdn_store_malloc_slow,
     (mdn_store * store, mdn_frame *roots, uint16_t type, size_t slots, size_t bytes,
      const mdn_value *fields),
     __real_mdn_store_malloc_slow(store, roots, type, slots, fails_now() ? SIZE_MAX / 2 : bytes,
                                  fields))
WRAP(mdn_value, mdn_store_malloc_filled,
     (mdn_store * store, mdn_frame *roots, mdn_shape shape, mdn_value fill),
     __real_mdn_store_malloc_filled(store, roots, doomed(shape), fill))
WRAP(mdn_value, mdn_store_malloc_pinned,
     (mdn_store * store, mdn_frame *roots, mdn_shape shape, const mdn_value *fields),
     __real_mdn_store_malloc_pinned(store, roots, doomed(shape), fields))
WRAP(mdn_value, mdn_store_malloc_static,
     (mdn_store * store, mdn_shape shape, const mdn_value *fields),
     __real_mdn_store_malloc_static(store, doomed(shape), fields))
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses)

static mdn_status play(scenario *body, session *live, size_t failing) {
    mdn_value kept[SCENARIO_ROOTS] = {0};
    mdn_frame roots = mdn_frame_of(NULL, kept, SCENARIO_ROOTS);
    countdown = failing;
    has_failed = false;
    mdn_status status = body(live->interp, &roots, kept);
    countdown = 0;
    const mdn_outcome *outcome = mdn_interp_outcome(live->interp);
    bool is_excused = has_failed && status == MDN_ERROR_MEMORY && outcome->status == status;
    if (status != MDN_OK && !is_excused) {
        fprintf(stderr, "with allocation %zu failing: %d, %s\n", failing, status, outcome->message);
    }
    REQUIRE(status == MDN_OK || is_excused);
    return status;
}

void scenario_run(scenario *body, const mdn_collector *collector) {
    for (size_t failing = 0;; failing++) {
        session live;
        mdn_store_options options = session_store(collector, 1);
        options.verify = failing == 0;
        session_open(&live, options, mdn_interp_defaults());
        mdn_status status = play(body, &live, failing);
        bool is_last = failing > 0 && !has_failed;
        if (status != MDN_OK) {
            play(body, &live, 0);
        }
        session_close(&live);
        if (is_last) {
            return;
        }
    }
}

mdn_status evaluate(mdn_interp *interp, mdn_frame *roots, const char *text, mdn_value *result) {
    interp->roots = roots; /* as if they were in handles */
    mdn_status status = mdn_interp_run_source(interp, "test", text, strlen(text), result);
    interp->roots = NULL;
    return status;
}

/* After a failed allocation, a handler may have changed the result, or printing given up. */
static mdn_status compare(const char *found, const char *expected) {
    if (strcmp(found, expected) == 0 || has_failed) {
        return MDN_OK;
    }
    fprintf(stderr, "got %s\nnot %s\n", found, expected);
    return MDN_ERROR_PROGRAM;
}

mdn_status expect_shown(mdn_interp *interp, mdn_value value, const char *expected) {
    char text[400];
    mdn_interp_to_text(interp, value, text, sizeof text);
    return compare(text, expected);
}

mdn_status expect_run(mdn_interp *interp, mdn_frame *roots, const char *text,
                      const char *expected) {
    mdn_value value;
    mdn_status status = evaluate(interp, roots, text, &value);
    if (status == MDN_ERROR_PROGRAM && *expected == '!') {
        return compare(mdn_interp_outcome(interp)->message, expected + 1);
    }
    return status ? status : expect_shown(interp, value, expected);
}

mdn_status expect_misuse(mdn_interp *interp, mdn_status status, const char *message) {
    if (status != MDN_ERROR_USAGE) {
        return status ? status : MDN_ERROR_PROGRAM;
    }
    return compare(mdn_interp_outcome(interp)->message, message);
}
