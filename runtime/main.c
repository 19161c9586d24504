/* Finds the command and runs it. */
#include "base/spelling.h"
#include "runtime/commands/table.h"
#include "runtime/output/program.h"

#include <fcntl.h>
#include <midden/store.h>
#include <string.h>
#include <unistd.h>

static const command *find_command(const char *name) {
    spelling_guess guess = {.typed = name, .typed_length = strlen(name)};
    for (const command *const *entry = command_table; *entry; entry++) {
        if (strcmp((*entry)->name, name) == 0) {
            return *entry;
        }
        spelling_consider(&guess, (*entry)->name, strlen((*entry)->name));
    }
    if (name[0] == '-') {
        command_refuse(NULL, "expected a command before '%s'", name);
    }
    if (guess.word) {
        command_refuse(NULL, "unknown command '%s'; did you mean %s?", name, guess.word);
    }
    if (access(name, F_OK) == 0) {
        command_refuse(NULL, "unknown command '%s'; to run the file: midden run %s", name, name);
    }
    command_refuse(NULL, "unknown command '%s'", name);
}

static int dispatch(const char *name, char **arguments) {
    if (strcmp(name, "--version") == 0) {
        puts("midden " MIDDEN_VERSION);
        return MDN_OK;
    }
    if (strcmp(name, "--help") != 0 && strcmp(name, "-h") != 0 && strcmp(name, "help") != 0) {
        return find_command(name)->run(arguments);
    }
    if (arguments[0]) {
        command_print_help(find_command(arguments[0]));
    } else {
        command_print_overview(stdout, command_table);
    }
    return MDN_OK;
}

/* A file opened later would take a closed stream's descriptor, and get what was meant for that. */
static void occupy_closed_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            open("/", O_RDONLY); /* reading and writing a directory both fail */
        }
    }
}

int main(int argc, char **argv) {
    occupy_closed_streams();
    if (argc >= 2) {
        return program_finish(dispatch(argv[1], argv + 2));
    }
    if (argc == 1 && isatty(STDIN_FILENO)) {
        return program_finish(dispatch("repl", argv + 1));
    }
    command_print_overview(stderr, command_table);
    return MDN_ERROR_USAGE;
}
