#include "runtime/host/script.h"

#include "interp/api/host.h"
#include "interp/syntax/heap_size.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static mdn_interp *running;

static void interrupt(int signal_number) {
    (void)signal_number;
    mdn_interp_interrupt(running);
}

/* The first Ctrl-C stops the program with a backtrace and its reports; a second ends the process.
 * Returns the earlier action. */
static struct sigaction catch_interrupts(mdn_interp *interp) {
    struct sigaction earlier;
    running = interp;
    sigaction(SIGINT, NULL, &earlier);
    if (earlier.sa_handler != SIG_IGN) {
        sigaction(SIGINT, &(struct sigaction){.sa_handler = interrupt, .sa_flags = SA_RESETHAND},
                  NULL);
    }
    return earlier;
}

void script_print_failure(const mdn_outcome *outcome) {
    size_t length = strlen(outcome->report);
    fflush(stdout);
    fprintf(stderr, "%s%s%s", outcome->file ? "" : "midden: ", outcome->report,
            length > 0 && outcome->report[length - 1] == '\n' ? "" : "\n");
}

int script_run(const script_settings *settings, const char *name, const char *text) {
    mdn_interp_options options = settings->interp;
    options.print_values = settings->print;
    mdn_error error;
    source *program =
        text ? source_decode(name, text, strlen(text), &error) : source_read_file(name, &error);
    host_settings store = settings->host;
    if (program && !store.max_objects) {
        store.max_objects = mutator_heap_size(program);
    }
    host runner;
    int code = host_open_interp(&runner, &store, name, options);
    if (code != MDN_OK) {
        free(program);
        return code;
    }
    struct sigaction earlier = catch_interrupts(runner.interp);
    mdn_status status = host_run_source(runner.interp, program, &error, NULL);
    sigaction(SIGINT, &earlier, NULL);
    mdn_outcome outcome = *mdn_interp_outcome(runner.interp);
    if (status != MDN_OK) {
        script_print_failure(&outcome);
    }
    code = host_report(&runner, status);
    host_close(&runner);
    if (outcome.interrupted) {
        raise(SIGINT); /* so that a calling shell stops too */
    }
    return code == MDN_OK && outcome.exited ? outcome.exit_code : code;
}
