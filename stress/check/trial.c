#include "stress/check/trial.h"

#include "stress/check/autopsy.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { POLL_MS = 10, IDLE_FACTOR = 10, OBJECTS_PER_PATIENCE = 250000 };

static uint64_t read_ms(clockid_t clock) {
    struct timespec now = {0}; /* stays so if the child has gone */
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static void prepare_child(pid_t parent, bool quiet) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
        _exit(1);
    }
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    int sink = quiet ? open("/dev/null", O_WRONLY) : -1;
    if (sink >= 0) {
        dup2(sink, STDOUT_FILENO);
        dup2(sink, STDERR_FILENO);
    }
}

typedef enum ending { ENDED_BY_ITSELF, ENDED_HUNG, ENDED_TOO_SLOW } ending;

/* The child holds the other end of `lifeline`. Idle time is counted in polls, so that suspending
 * both processes does not look like a hang. */
static ending watch(const check_outcome *outcome, pid_t child, int lifeline,
                    trial_settings settings) {
    clockid_t child_clock = CLOCK_MONOTONIC;
    clock_getcpuclockid(child, &child_clock);
    const uint64_t start = read_ms(child_clock);
    uint64_t heartbeat = 0;
    uint64_t busy_since = start;
    uint64_t idle_ms = 0;
    while (poll(&(struct pollfd){.fd = lifeline, .events = POLLIN}, 1, POLL_MS) <= 0) {
        uint64_t now = read_ms(child_clock);
        uint64_t patience_ms = settings.patience_ms * (1 + outcome->shadows / OBJECTS_PER_PATIENCE);
        idle_ms += POLL_MS;
        if (outcome->heartbeat != heartbeat) {
            heartbeat = outcome->heartbeat;
            busy_since = now;
            idle_ms = 0;
        } else if (now > busy_since + patience_ms || idle_ms > patience_ms * IDLE_FACTOR) {
            return ENDED_HUNG;
        }
        if (settings.limit_ms && now > start + settings.limit_ms) {
            return ENDED_TOO_SLOW;
        }
    }
    return ENDED_BY_ITSELF;
}

static void describe_crash(check_outcome *outcome, int status) {
    char how[64];
    if (WIFSIGNALED(status)) {
        snprintf(how, sizeof how, "%s", strsignal(WTERMSIG(status)));
    } else {
        snprintf(how, sizeof how, "exit status %d", WEXITSTATUS(status));
    }
    outcome->verdict = VERDICT_CRASHED;
    if (outcome->inspecting) {
        snprintf(outcome->message, sizeof outcome->message,
                 "object %u is reachable, but its memory is gone: reading it crashed (%s)",
                 outcome->inspecting, how);
    } else {
        snprintf(outcome->message, sizeof outcome->message, "the collector crashed (%s)", how);
    }
}

static void give_up(check_outcome *outcome, int error) {
    outcome->verdict = VERDICT_NO_MEMORY;
    snprintf(outcome->message, sizeof outcome->message, "cannot start a process: %s",
             strerror(error));
}

void trial_run(check_journal *journal, trial_settings settings, oracle_source *source,
               void *context) {
    check_outcome *outcome = &journal->outcome;
    *outcome = (check_outcome){0};
    int lifeline[2];
    if (pipe2(lifeline, O_CLOEXEC) != 0) {
        give_up(outcome, errno);
        return;
    }
    pid_t parent = getpid();
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        prepare_child(parent, settings.quiet);
        autopsy_prepare(outcome);
        oracle_run(journal, source, context);
        fflush(stdout);
        _exit(0);
    }
    if (child < 0) {
        give_up(outcome, errno);
    }
    close(lifeline[1]);
    ending end = child < 0 ? ENDED_BY_ITSELF : watch(outcome, child, lifeline[0], settings);
    close(lifeline[0]);
    if (end == ENDED_HUNG) {
        autopsy_request(outcome, child);
    }
    if (end != ENDED_BY_ITSELF) {
        kill(child, SIGKILL);
    }
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    /* A sanitizer may let the run finish, and then end the process with a status of its own. */
    bool is_overruled = outcome->verdict == VERDICT_PASSED && end == ENDED_BY_ITSELF && status != 0;
    if (outcome->verdict != VERDICT_UNFINISHED && !is_overruled) {
        return;
    }
    if (end == ENDED_BY_ITSELF) {
        describe_crash(outcome, status);
    } else if (end == ENDED_HUNG) {
        outcome->verdict = VERDICT_HUNG;
        strcpy(outcome->message, "the collector hangs: the call did not return");
    }
}
