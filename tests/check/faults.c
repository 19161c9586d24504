/* Makes each request of the Store for system memory fail in turn, under the oracle's eyes: the
 * Store may refuse anything, but must say so and keep the heap intact. The linker sends the calls
 * here. */
#include "stress/check/oracle.h"
#include "stress/check/replay.h"
#include "tests/support/unit.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static size_t requests;
static size_t first_failure = SIZE_MAX;
static size_t failures;

static bool fails(void) {
    requests++;
    if (requests >= first_failure && requests - first_failure < failures) {
        errno = ENOMEM;
        return true;
    }
    return false;
}

#define INTERCEPT(name, failure, parameters, arguments)                                            \
    __typeof__(name) real_##name __asm__("__real_" #name);                                         \
    __typeof__(name) wrap_##name __asm__("__wrap_" #name);                                         \
    __typeof__(failure) wrap_##name parameters {                                                   \
        return fails() ? (failure) : real_##name arguments;                                        \
    }

INTERCEPT(malloc, NULL, (size_t bytes), (bytes))
INTERCEPT(calloc, NULL, (size_t count, size_t bytes), (count, bytes))
INTERCEPT(realloc, NULL, (void *old, size_t bytes), (old, bytes))
INTERCEPT(mprotect, -1, (void *start, size_t bytes, int access), (start, bytes, access))
INTERCEPT(mmap, MAP_FAILED, (void *hint, size_t bytes, int access, int flags, int file, off_t at),
          (hint, bytes, access, flags, file, at))

/* Grows each of the Store's tables, and collects with each in use. */
static const char script[] =
    "midden-replay 2\n"
    "gc-seed 1\n"
    "r12 = new(slots 1100, bytes 0)\n"
    "r13 = static(slots 2, bytes 8, first r12, last r0)\n"
    "repeat 6: r0 = new(slots 2, bytes 9, first r0, last r12)\n"
    "swap r0 with handle 0\n"
    "r1 = pinned(slots 2, bytes 40, first r12, last r13)\n"
    "repeat 20: attach finalizer(object r1, companion r13, into r2, garbage 9)\n"
    "name 0 = identity of r1\n"
    "r3 = new(slots 1, bytes 0)\n"
    "r4 = ephemeron(key r3, value r1)\n"
    "r5 = ephemeron(key r12, value r3)\n"
    "r6 = ephemeron(key r1, value r4)\n"
    "r1 = 0\n"
    "r3 = 0\n"
    "repeat 5: push sealed frame(new(slots 1, bytes 0, first r4), r5)\n"
    "collect\n"
    "repeat 30: r12[0] = new(slots 1, bytes 100, first r6)\n"
    "r13[1] = new(slots 1, bytes 0, first r5)\n"
    "r7 = new(slots 70000, bytes 0, first r4, last r5)\n"
    "r8 = static(slots 0, bytes 300000, first r0, last r0)\n"
    "repeat 3: r9 = new(slots 600, bytes 0, first r9, last r7)\n"
    "r9[1] = r9\n"
    "r9 = 0\n"
    "r11 = unmeasured(slots 2, bytes 8, first r4, last r7)\n"
    "r11 owns 5 external KiB\n"
    "swap r11 with parked chain 1\n"
    "r11 = aligned(slots 1, bytes 8, first r4, last r7, to 64)\n"
    "r11 = clone(r12, slots 1200, bytes 0)\n"
    "copy 30 slots to r7[0] from r12[0]\n"
    "idle for 1000 ns\n"
    "verify\n"
    "r4 = 0\n"
    "r5 = 0\n"
    "repeat 5: r0, r1 = pop frame\n"
    "r10 = find name 0\n"
    "drop every root\n"
    "collect\n"
    "run finalizers\n";

static check_verdict run(check_journal *journal, size_t first, size_t count) {
    requests = 0;
    first_failure = first;
    failures = count;
    oracle_run(journal, NULL, NULL);
    first_failure = SIZE_MAX;
    if (journal_failed(journal)) {
        fprintf(stderr, "\nwith %zu failures from request %zu on:\n", count, first);
        replay_print_failure(stderr, journal, 3);
    }
    return journal->outcome.verdict;
}

static void fail_each_request(const mdn_collector *collector, mdn_store_options options) {
    check_journal *journal = journal_create();
    FILE *text = fmemopen((void *)script, strlen(script), "r");
    REQUIRE(journal && text);
    mdn_error error;
    REQUIRE(replay_read(text, journal, &error));
    fclose(text);
    options.collector = collector->name;
    journal_override_options(journal, &options);

    REQUIRE(run(journal, SIZE_MAX, 0) == VERDICT_PASSED);
    size_t total = requests;
    journal->system_may_refuse = true;
    uint64_t refusals = 0;
    for (size_t first = 1; first <= total; first++) {
        for (int lasting = 0; lasting < 2; lasting++) {
            check_verdict verdict = run(journal, first, lasting ? SIZE_MAX : 1);
            REQUIRE(verdict == VERDICT_PASSED || verdict == VERDICT_NO_MEMORY);
            refusals += journal->outcome.totals.refusals;
        }
    }
    CU_ASSERT(refusals > 0);
    journal_destroy(journal);
}

COLLECTOR_TEST(survives_each_failure_with_a_growing_heap) {
    fail_each_request(collector, mdn_store_defaults());
}

COLLECTOR_TEST(survives_each_failure_under_stress) {
    fail_each_request(collector, (mdn_store_options){.heap_limit = 2 << 20, .stress = 4});
}
