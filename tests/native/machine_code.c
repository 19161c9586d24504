/* When machine code is made and freed, how much of it, and in what memory. */
#include "interp/native/compiler.h"
#include "tests/vm/session.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static const char summing[] =
    "(define (sum-to n x) (do ((i 0 (+ i 1)) (sum x (+ sum i))) ((= i n) sum)))";

static void open_with(session *live, mdn_jit jit, bool perf_map) {
    mdn_interp_options options = mdn_interp_defaults();
    options.jit = jit;
    options.perf_map = perf_map;
    session_open(live, mdn_store_defaults(), options);
    session_run(live, summing);
}

static native_compiler *compiler_of(const session *live) {
    return (native_compiler *)((vm_state *)live->interp->engine_state)->native;
}

static bool file_has(const char *path, const char *wanted) {
    FILE *file = fopen(path, "r");
    REQUIRE(file);
    char line[512];
    bool found = false;
    while (fgets(line, sizeof line, file)) {
        found |= strstr(line, wanted) != NULL;
    }
    fclose(file);
    return found;
}

TEST(code_is_made_when_the_option_says) {
    for (mdn_jit jit = MDN_JIT_ON; jit <= MDN_JIT_EAGER; jit++) {
        session live;
        open_with(&live, jit, false);
        session_expect(&live, "(sum-to 100 0)", "4950");
        CU_ASSERT(jit != MDN_JIT_ON || !compiler_of(&live)->space.data);
        CU_ASSERT_EQUAL(mdn_interp_native(live.interp)->code_bytes > 0, jit == MDN_JIT_EAGER);
        session_expect(&live, "(sum-to 10000 0)", "49995000");
        const mdn_native_report *report = mdn_interp_native(live.interp);
        CU_ASSERT_EQUAL(report->code_bytes > 0, jit != MDN_JIT_OFF);
        CU_ASSERT_EQUAL(report->absence != NULL, jit == MDN_JIT_OFF);
        CU_ASSERT(!file_has("/proc/self/maps", " rwx"));
        session_close(&live);
    }
}

TEST(the_perf_map_names_procedures) {
    session live;
    char path[64];
    snprintf(path, sizeof path, "/tmp/perf-%ld.map", (long)getpid());
    open_with(&live, MDN_JIT_EAGER, true);
    session_expect(&live, "(define (|two\\nlines|) (sum-to 3 0)) (|two\\nlines|)", "3");
    CU_ASSERT(file_has(path, " sum-to\n") && file_has(path, " two?lines\n"));
    session_close(&live);
    unlink(path);
}

TEST(code_that_nothing_reaches_is_freed) {
    session live;
    open_with(&live, MDN_JIT_EAGER, false);
    session_expect(&live,
                   "(do ((i 0 (+ i 1)) (sum 0 (+ sum (eval"
                   "  `(let loop ((n 3) (x '())) (if (= n 0) ,i (loop (- n 1) (list n x n x n x))))"
                   "  (interaction-environment)))))"
                   "  ((= i 1500) sum) (when (= 0 (modulo i 50)) (collect-garbage)))",
                   "1124250");
    const mdn_native_report *report = mdn_interp_native(live.interp);
    CU_ASSERT(report->code_bytes < report->compiled_bytes / 4);
    session_close(&live);
}

static uint64_t bytes_for_choices(unsigned count) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    REQUIRE(out);
    fputs("(define (f a b c d) (let* (", out);
    for (unsigned index = 0; index < count; index++) {
        fprintf(out, "(%c (if (< %c 5) (+ %c 1) (- %c %c)))", "abcd"[index % 4], "bcda"[index % 4],
                "abcd"[index % 4], "cdab"[index % 4], "cdab"[index % 4]);
    }
    fputs(") 'done)) (define all '#(1 9 1.5 9.5 1/2 1e30))"
          "(define (pick i) (vector-ref all (modulo i 6)))"
          "(do ((i 0 (+ i 1))) ((= i 1296) 'done)"
          "  (f (pick i) (pick (quotient i 6)) (pick (quotient i 36)) (pick (quotient i 216))))",
          out);
    fclose(out);
    session live;
    open_with(&live, MDN_JIT_EAGER, false);
    session_expect(&live, text, "done");
    uint64_t bytes = mdn_interp_native(live.interp)->compiled_bytes;
    session_close(&live);
    free(text);
    return bytes;
}

TEST(code_grows_with_the_procedure_and_not_with_its_paths) {
    CU_ASSERT(bytes_for_choices(40) < 6 * bytes_for_choices(10));
}

TEST(a_full_space_is_emptied_under_a_running_program) {
    session live;
    open_with(&live, MDN_JIT_EAGER, false);
    session_expect(&live, "(sum-to 3 0)", "3");
    code_space *space = &compiler_of(&live)->space;
    space->end = space->start + SPACE_BYTES_AT_ONCE + 300;
    session_expect(&live, "(map (lambda (x) (sum-to 5 x)) '(1 1.5 1/2 1e30 2305843009213693950 2))",
                   "(11 11.5 21/2 1.0e30 2305843009213693960 12)");
    CU_ASSERT(compiler_of(&live)->board->discards > 2);
    session_close(&live);
}

/* From now on this process may not make memory executable. */
static bool forbid_executable_memory(void) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    struct sock_fprog filter = {sizeof steps / sizeof *steps, steps};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

static mdn_status forbid(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    (void)frame;
    (void)context;
    (void)result;
    return forbid_executable_memory() ? MDN_OK : mdn_interp_fail(interp, "no filter");
}

TEST(the_vm_runs_where_executable_memory_is_refused) {
    static const char *const programs[] = {
        "(forbid) (sum-to 5000 0.)", "(do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i 5000) sum)"
                                     "  (when (= i 3000) (forbid) (set! sum (inexact sum))))"};
    for (size_t index = 0; index < 2; index++) {
        pid_t child = fork();
        REQUIRE(child >= 0);
        if (child == 0) {
            session live;
            open_with(&live, MDN_JIT_ON, false);
            mdn_interp_define(live.interp, "forbid", 0, forbid, NULL);
            bool right = strcmp(session_run(&live, programs[index]), "12497500.0") == 0;
            _exit(!right || !mdn_interp_native(live.interp)->absence);
        }
        int status = 1;
        CU_ASSERT(waitpid(child, &status, 0) == child && status == 0);
    }
}
