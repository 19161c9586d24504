/* Runs during the build: writes the man page from its frame and the table of commands.
 * Usage: generate FRAME PAGE */
#include "runtime/commands/table.h"

#include <stdlib.h>
#include <string.h>

static void print_escaped(const char *text) {
    for (; *text; text++) {
        const char *escape = *text == '-'    ? "\\-"
                             : *text == '\\' ? "\\e"
                             : *text == '\'' ? "\\(aq"
                                             : NULL;
        printf("%.*s", escape ? (int)strlen(escape) : 1, escape ? escape : text);
    }
}

/* The `\&` keeps a leading dot from being a request. */
static void print_line(const char *text) {
    fputs("\\&", stdout);
    print_escaped(text);
    putchar('\n');
}

static void print_name(const option *row) {
    fputs("\\fB\\-\\-", stdout);
    print_escaped(row->name);
    fputs("\\fR", stdout);
}

/* The first command that takes a table of options. */
static const command *first_user(const option *table) {
    for (const command *const *entry = command_table; *entry; entry++) {
        for (size_t index = 0; index < COMMAND_GROUPS_MAX; index++) {
            if ((*entry)->groups[index].options == table) {
                return *entry;
            }
        }
    }
    abort();
}

static void print_options(const option *table) {
    for (const option *row = table; row->name; row++) {
        puts(".TP");
        print_name(row);
        if (row->value) {
            fputs(row->implied ? "[=\\fI" : "=\\fI", stdout);
            print_escaped(row->value);
            fputs(row->implied ? "\\fR]" : "\\fR", stdout);
        }
        putchar('\n');
        print_line(row->help);
    }
}

static void print_references(const option *table) {
    puts(".TP");
    for (const option *row = table; row->name; row++) {
        fputs(row == table ? "" : ", ", stdout);
        print_name(row);
    }
    printf("\nas for \\fB%s\\fR\n", first_user(table)->name);
}

static void print_command(const command *self) {
    printf(".SS \"midden %s [OPTION...]%s%s\"\n", self->name, self->operands ? " " : "",
           self->operands ? self->operands : "");
    print_line(self->details ? self->details : self->summary);
    for (size_t index = 0; index < COMMAND_GROUPS_MAX && self->groups[index].options; index++) {
        const option *table = self->groups[index].options;
        if (first_user(table) == self) {
            print_options(table);
        } else {
            print_references(table);
        }
    }
}

int main(int argc, char **argv) {
    if (argc != 3 || !freopen(argv[1], "r", stdin) || !freopen(argv[2], "w", stdout)) {
        perror("cannot open the frame or the page");
        return EXIT_FAILURE;
    }
    for (char line[256]; fgets(line, sizeof line, stdin);) {
        if (strcmp(line, "@VERSION@\n") == 0) {
            puts(".ds Vn " MIDDEN_VERSION);
        } else if (strcmp(line, "@COMMANDS@\n") == 0) {
            for (const command *const *entry = command_table; *entry; entry++) {
                print_command(*entry);
            }
        } else {
            fputs(line, stdout);
        }
    }
    return fclose(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
