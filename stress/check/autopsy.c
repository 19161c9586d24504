/* The handler does more than a signal handler may, since the process is lost anyway. Should it get
 * stuck, the parent ends it. */
#include "stress/check/autopsy.h"

#include "base/backtrace.h"

#include <dirent.h>
#include <execinfo.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { DEPTH_MAX = 24, HANDLER_FRAMES = 2, THREADS_SHOWN = 4, ANSWER_MS = 200 };
enum { HANG_SIGNAL = SIGQUIT };

static const int signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, HANG_SIGNAL};

/* A handler can reach nothing else. Only a child ever writes to it. */
static struct {
    check_outcome *outcome;
    FILE *stream;
    atomic_flag busy;
    struct sigaction previous[NSIG];
    char stack[1 << 16]; /* so that an overflow of the main thread's own is reported too */
} patient;

static void write_backtrace(int signal, siginfo_t *details, void *context) {
    (void)context;
    void *addresses[DEPTH_MAX];
    int depth = backtrace(addresses, DEPTH_MAX);
    while (atomic_flag_test_and_set(&patient.busy)) {
    }
    fprintf(patient.stream, "Backtrace of %s:\n",
            gettid() == getpid() ? "the main thread" : "another thread");
    if (depth > HANDLER_FRAMES) {
        /* The others are return addresses, and the call is named by the byte before. */
        addresses[HANDLER_FRAMES] = (char *)addresses[HANDLER_FRAMES] + 1;
        backtrace_print(patient.stream, addresses + HANDLER_FRAMES,
                        (size_t)(depth - HANDLER_FRAMES));
    }
    patient.outcome->threads_traced++;
    atomic_flag_clear(&patient.busy);
    if (signal == HANG_SIGNAL) {
        for (;;) {
            pause();
        }
    }
    /* A fault happens again on return, and then reaches a sanitizer or the default action. */
    sigaction(signal, &patient.previous[signal], NULL);
    if (details->si_code <= 0 || signal == SIGTRAP) {
        raise(signal);
    }
}

void autopsy_prepare(check_outcome *outcome) {
    patient.outcome = outcome;
    patient.stream = fmemopen(outcome->backtraces, sizeof outcome->backtraces - 1, "w");
    if (!patient.stream) {
        return;
    }
    setvbuf(patient.stream, NULL, _IONBF, 0);
    /* The first call loads the unwinder, which a corrupt C heap would not allow. */
    backtrace((void *[1]){0}, 1);
    sigaltstack(&(stack_t){.ss_sp = patient.stack, .ss_size = sizeof patient.stack}, NULL);
    struct sigaction action = {.sa_sigaction = write_backtrace,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (size_t index = 0; index < sizeof signals / sizeof *signals; index++) {
        sigaction(signals[index], &action, &patient.previous[signals[index]]);
    }
}

void autopsy_request(const check_outcome *outcome, pid_t child) {
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/task", (int)child);
    DIR *threads = opendir(path);
    if (!threads) {
        return;
    }
    for (struct dirent *entry;
         outcome->threads_traced < THREADS_SHOWN && (entry = readdir(threads));) {
        uint32_t before = outcome->threads_traced;
        pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
        bool asked = thread > 0 && tgkill(child, thread, HANG_SIGNAL) == 0;
        /* A thread that blocks signals never answers. */
        for (int ms = 0; asked && ms < ANSWER_MS && outcome->threads_traced == before; ms++) {
            poll(NULL, 0, 1);
        }
    }
    closedir(threads);
}
