/* GMP aborts when malloc fails, so every way into it must notice a lack of memory first. */
#include "session.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { COMPUTED = 10, REFUSED, KIB = 1024 };

static const char *const operations[] = {"(+ a b)",
                                         "(- a)",
                                         "(* a b)",
                                         "(/ a b)",
                                         "(+ r s)",
                                         "(* r s)",
                                         "(quotient a c)",
                                         "(modulo a c)",
                                         "(gcd a b)",
                                         "(lcm a b)",
                                         "(round r)",
                                         "(floor r)",
                                         "(< r s)",
                                         "(< r 1.5)",
                                         "(inexact r)",
                                         "(* a 1e-300)",
                                         "(exact 1e300)",
                                         "(sqrt (* c c))",
                                         "(sqrt r)",
                                         "(log r)",
                                         "(exact-integer-sqrt a)",
                                         "(expt c 3)",
                                         "(expt 2/3 size)",
                                         "(number->string a)",
                                         "(number->string r)",
                                         "(number->string 1e-300)",
                                         "(number->string 1e300 2)",
                                         "(string->number digits)",
                                         "(string->number digits 11)",
                                         "(string->number decimal)",
                                         "(string->number power)",
                                         "(read (open-input-string digits))"};

static size_t address_space(void) {
    char line[100] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(file && fgets(line, sizeof line, file));
    fclose(file);
    return strtoull(line, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

/* Takes all that malloc has to give, so that only the system can supply more. */
static void exhaust_malloc(void) {
    for (size_t size = 64 * KIB; size > 0; size = size > KIB ? size / 2 : size - 8) {
        for (void *volatile taken = &size; taken;) {
            taken =
                malloc(size); /* NOLINT(clang-analyzer-unix.Malloc): the process is about to end */
        }
    }
}

static int call_with_room(session *live, mdn_value procedure, size_t room) {
    pid_t child = fork();
    if (child == 0) {
        size_t used = address_space();
        setrlimit(RLIMIT_AS, &(struct rlimit){used, RLIM_INFINITY});
        exhaust_malloc();
        setrlimit(RLIMIT_AS, &(struct rlimit){used + room, RLIM_INFINITY});
        mdn_status status = mdn_interp_call(live->interp, procedure, NULL, 0, NULL);
        _exit(status == MDN_OK ? COMPUTED : status == MDN_ERROR_MEMORY ? REFUSED : 1);
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* Raises the limit until the operation succeeds, and says how often it was refused. */
static size_t sweep(session *live, const char *operation) {
    char text[200];
    snprintf(text, sizeof text, "(define (try) %s) (try) try", operation);
    mdn_value procedure;
    REQUIRE(mdn_interp_run_source(live->interp, "test", text, strlen(text), &procedure) == MDN_OK);
    size_t refusals = 0;
    int ending = REFUSED;
    for (size_t room = 0; (ending = call_with_room(live, procedure, room)) == REFUSED; refusals++) {
        room += 256 * KIB + room / 2;
    }
    if (ending != COMPUTED) {
        fprintf(stderr, "%s ended in %d after %zu refusals\n", operation, ending, refusals);
        CU_FAIL("not an out-of-memory error");
    }
    return refusals;
}

TEST(big_numbers_raise_at_any_address_limit) {
    static const char *const sizes[] = {"(define size 300)", "(define size 200000)"};
    size_t refusals = 0;
    for (size_t size = 0; size < sizeof sizes / sizeof *sizes; size++) {
        session live;
        mdn_store_options options = session_store(NULL, 0);
        options.collector = "mark-sweep";
        options.heap_limit = 32 << 20;
        session_open(&live, options, mdn_interp_defaults());
        session_run(&live, sizes[size]);
        session_expect(
            &live,
            "(define a (expt 3 size)) (define b (+ (expt 5 size) 2))"
            "(define c (expt 7 (quotient size 4))) (define r (/ a c)) (define s (/ c b))"
            "(define digits (number->string a)) (define decimal (string-append \".\" digits))"
            "(define power (string-append \"#e1e\" (number->string size))) 1",
            "1");
        for (size_t index = 0; index < sizeof operations / sizeof *operations; index++) {
            refusals += sweep(&live, operations[index]);
        }
        session_close(&live);
    }
    CU_ASSERT(refusals > sizeof operations / sizeof *operations);
}
