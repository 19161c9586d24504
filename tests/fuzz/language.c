/* Reads, compiles and briefly runs the input as a program. Procedures are compiled at their first
 * call, so only running them reaches all of the compiler. The program can touch no file: the linker
 * sends here every call with which the interpreter could. */
#include <errno.h>
#include <fcntl.h>
#include <midden/collector.h>
#include <midden/interp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

enum { HEAP_BYTES = 1 << 20, STACK_BYTES = 1 << 20, RUNNING_MICROSECONDS = 20000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static mdn_interp *volatile running;

/* libFuzzer's own calls come here too, and pass. */
#define FORBID(name, failure, parameters, arguments)                                               \
    __typeof__(failure) real_##name parameters __asm__("__real_" #name);                           \
    __typeof__(failure) wrap_##name parameters __asm__("__wrap_" #name);                           \
    __typeof__(failure) wrap_##name parameters {                                                   \
        return running ? (errno = EACCES, failure) : real_##name arguments;                        \
    }

FORBID(open, -1, (const char *path, int flags, mode_t mode), (path, flags, mode))
FORBID(fopen, (FILE *)NULL, (const char *path, const char *mode), (path, mode))
FORBID(unlink, -1, (const char *path), (path))

static void interrupt(int signal_number) {
    (void)signal_number;
    if (running) {
        mdn_interp_interrupt(running); // NOLINT(bugprone-signal-handler): documented as safe
    }
}

static void set_timer(long microseconds) {
    sigaction(SIGVTALRM, &(struct sigaction){.sa_handler = interrupt, .sa_flags = SA_RESTART},
              NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, microseconds}, {0, microseconds}}, NULL);
}

static void abort_with_report(void *context, const char *report) {
    (void)context;
    fputs(report, stderr);
    abort();
}

/* The input's length picks the configuration, so that all of its bytes are source text. */
static mdn_store *open_store(size_t choice) {
    size_t collectors = 1;
    while (mdn_collector_at(collectors)) {
        collectors++;
    }
    mdn_store_options options = mdn_store_defaults();
    options.collector = mdn_collector_at(choice % collectors)->name;
    options.heap_limit = HEAP_BYTES;
    options.stress = options.verify = choice % 3 == 0;
    mdn_store *store = mdn_store_create(&options, NULL);
    mdn_listener listener = {.size = sizeof listener, .corruption = abort_with_report};
    if (!store || mdn_store_listen(store, &listener) != MDN_OK) {
        abort();
    }
    return store;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    mdn_store *store = open_store(size);
    mdn_interp_options options = mdn_interp_defaults();
    options.stack_limit = STACK_BYTES;
    options.print_values = true;
    options.engine = size % 5 == 0 ? MDN_ENGINE_MODEL : MDN_ENGINE_VM;
    mdn_interp *interp = mdn_interp_create(store, &options, NULL);
    if (!interp) {
        abort();
    }
    running = interp;
    set_timer(RUNNING_MICROSECONDS);
    mdn_status status = mdn_interp_run_source(interp, "input", (const char *)data, size, NULL);
    set_timer(0);
    running = NULL;
    const mdn_outcome *outcome = mdn_interp_outcome(interp);
    if (status == MDN_ERROR_CORRUPT || outcome->status != status ||
        (status != MDN_OK && !outcome->report[0])) {
        abort_with_report(NULL, "the outcome does not describe the run\n");
    }
    mdn_interp_destroy(interp);
    mdn_store_destroy(store);
    return 0;
}
