/* midden repl */
#include "interp/lib/ports/console.h"
#include "runtime/host/script.h"
#include "runtime/options/command.h"
#include "runtime/options/model.h"
#include "runtime/repl/editor.h"
#include "runtime/repl/entry.h"

#include <midden/events.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int run(char **arguments);

const command repl_command = {
    .name = "repl",
    .summary = "evaluate expressions as they are typed",
    .details =
        "Reads expressions, which may span lines, and prints their values. Tab completes a "
        "name, the arrow keys and Ctrl-R recall earlier input from ~/.midden_history, Ctrl-C "
        "stops an evaluation or discards the input, and Ctrl-D or (exit) ends the session. "
        "Definitions outlast errors and running out of memory.",
    .groups = {HOST_GROUPS(offsetof(script_settings, host)),
               MODEL_GROUPS(offsetof(script_settings, interp))},
    .run = run,
};

typedef struct session {
    mdn_interp *interp;
    bool on_terminal;
    line_editor *editor; /* NULL: lines come as they are */
} session;

static mdn_interp *volatile evaluating;
static volatile sig_atomic_t interrupted;

static void interrupt(int signal_number) {
    (void)signal_number;
    interrupted = true;
    mdn_interp_interrupt(evaluating);
}

static bool supply_line(void *context, bool continues, FILE *entry) {
    const session *self = context;
    const char *prompt = continues ? "  " : "> ";
    if (self->editor) {
        const char *line = editor_read(self->editor, prompt);
        return line && fputs(line, entry) >= 0;
    }
    fputs(self->on_terminal ? prompt : "", stderr);
    int byte = 0;
    size_t count = 0;
    for (; byte != '\n' && (byte = console_next_byte(self->interp)) >= 0; count++) {
        fputc(byte, entry);
    }
    return count > 0;
}

/* Returns false once the program has called `exit`. */
static bool evaluate(const session *self, char *text, size_t length) {
    while (length > 0 && text[length - 1] == '\n') {
        text[--length] = '\0';
    }
    if (self->editor && text[strspn(text, " \t\n")]) {
        editor_remember(self->editor, text);
    }
    mdn_status status = mdn_interp_run_source(self->interp, "<repl>", text, length, NULL);
    const mdn_outcome *outcome = mdn_interp_outcome(self->interp);
    if (self->on_terminal) {
        console_fresh_line(self->interp);
    }
    if (status != MDN_OK) {
        fputs(outcome->interrupted && self->on_terminal ? "\n" : "", stderr); /* after the ^C */
        script_print_failure(outcome);
    }
    return !outcome->exited && status != MDN_ERROR_CORRUPT;
}

/* Returns false if the session ended with its input rather than by an evaluation. */
static bool converse(session *self) {
    for (;;) {
        size_t length = 0;
        interrupted = false;
        char *text = entry_read(supply_line, self, &length);
        bool discarded = interrupted;
        if (self->on_terminal && (discarded || !text)) {
            fputc('\n', stderr);
        }
        if (!text && !discarded) {
            return false;
        }
        bool goes_on = discarded || evaluate(self, text, length);
        free(text);
        if (!goes_on) {
            return true;
        }
    }
}

static int run(char **arguments) {
    static const char *const command_line[] = {"midden", NULL};
    script_settings settings = {.interp = mdn_interp_defaults()};
    command_parse(&repl_command, arguments, &settings);
    settings.interp.command_line = command_line;
    settings.interp.print_values = true;
    host runner;
    int code = host_open_interp(&runner, &settings.host, "<repl>", settings.interp);
    if (code != MDN_OK) {
        return code;
    }
    session self = {runner.interp, isatty(STDIN_FILENO), NULL};
    if (self.on_terminal) {
        fprintf(stderr, "Midden %s with the %s collector. Ctrl-D ends the session.\n",
                MIDDEN_VERSION, mdn_store_statistics(runner.store)->collector);
        self.editor = editor_open(runner.interp);
    }
    struct sigaction earlier;
    evaluating = runner.interp;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = interrupt}, &earlier);
    mdn_outcome last = converse(&self) ? *mdn_interp_outcome(runner.interp) : (mdn_outcome){0};
    sigaction(SIGINT, &earlier, NULL);
    code = host_report(&runner, last.status);
    host_close(&runner);
    return code == MDN_OK && last.exited ? last.exit_code : code;
}
