/* Generated programs do the same in native code, on the VM and on the model. */
#include "generate.h"
#include "tests/vm/session.h"

#include <midden/events.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SEEDS = 12 };

typedef struct behaviour {
    char results[32]; /* a digest */
    char messages[32];
    char *report;
    uint64_t allocated_bytes;
} behaviour;

static const char digest[] = "(define (digest x) (let ((port (open-output-string))) (write x port)"
                             "  (let ((text (get-output-string port)))"
                             "    (do ((i 0 (+ i 1)) (h 0 (modulo (+ (* h 31) (char->integer "
                             "(string-ref text i))) 999999937)))"
                             "        ((= i (string-length text)) h)))))";

static behaviour observe(const char *program, mdn_store_options store, mdn_interp_options options) {
    behaviour seen;
    session live;
    session_open(&live, store, options);
    CU_ASSERT(session_run(&live, program)[0] != '!');
    seen.allocated_bytes = mdn_store_statistics(live.store)->allocated_bytes;
    session_run(&live, digest);
    snprintf(seen.results, sizeof seen.results, "%.31s", session_run(&live, "(digest results)"));
    snprintf(seen.messages, sizeof seen.messages, "%.31s", session_run(&live, "(digest messages)"));
    CU_ASSERT(seen.results[0] != '!' && session_run(&live, "(crash)")[0] == '!');
    seen.report = strdup(mdn_interp_outcome(live.interp)->report);
    session_close(&live);
    return seen;
}

static const char *difference(const behaviour *native, const behaviour *vm,
                              const behaviour *model) {
    return strcmp(native->results, vm->results) != 0        ? "results"
           : strcmp(native->messages, vm->messages) != 0    ? "messages"
           : strcmp(native->report, vm->report) != 0        ? "backtraces"
           : native->allocated_bytes != vm->allocated_bytes ? "allocation"
           : strcmp(model->results, vm->results) != 0       ? "the model's results"
                                                            : NULL;
}

static void compare(const mdn_collector *collector, unsigned seed) {
    char *program = generate_program(seed);
    mdn_store_options store = session_store(collector, seed % 4 == 0 ? 200 + seed % 300 : 0);
    mdn_interp_options options = mdn_interp_defaults();
    options.engine = MDN_ENGINE_MODEL;
    behaviour model = observe(program, mdn_store_defaults(), options);
    options.engine = MDN_ENGINE_VM;
    options.stack_limit = seed % 5 == 0 ? 48 * 1024 : 0;
    options.jit = MDN_JIT_OFF;
    behaviour vm = observe(program, store, options);
    options.jit = seed % 7 == 0 ? MDN_JIT_ON : MDN_JIT_EAGER;
    behaviour native = observe(program, store, options);
    const char *differs = difference(&native, &vm, &model);
    if (differs) {
        fprintf(stderr, "seed %u: %s differ in\n%s\n", seed, differs, program);
        CU_FAIL("the engines differ");
    }
    free(model.report);
    free(vm.report);
    free(native.report);
    free(program);
}

static unsigned setting(const char *name, unsigned otherwise) {
    const char *text = getenv(name);
    return text ? (unsigned)strtoul(text, NULL, 10) : otherwise;
}

/* MIDDEN_TEST_SEEDS asks for a longer run, and MIDDEN_TEST_FIRST_SEED for another one. */
COLLECTOR_TEST(generated_programs_behave_alike) {
    unsigned first = setting("MIDDEN_TEST_FIRST_SEED", 0) +
                     1000003 * (unsigned)strlen(collector->name) +
                     100000007U * (unsigned char)collector->name[0];
    for (unsigned index = 0; index < setting("MIDDEN_TEST_SEEDS", SEEDS); index++) {
        compare(collector, first + index);
    }
}
