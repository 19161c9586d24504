/* Prints the help from the tables of commands and options. */
#include "runtime/options/command.h"

#include <string.h>

enum { HELP_COLUMN = 28, LINE_WIDTH = 80 };

/* Continues a line that has reached `column`, keeping to the right of `margin`. */
static void print_wrapped(FILE *stream, const char *text, int column, int margin) {
    if (column > 0 && column + 2 > margin) {
        fputc('\n', stream);
        column = 0;
    }
    for (bool first = true; *text; first = false) {
        int length = (int)strcspn(text, " ");
        if (!first && column + 1 + length > LINE_WIDTH) {
            fputc('\n', stream);
            column = 0;
        }
        int gap = first || column == 0 ? margin - column : 1;
        column += fprintf(stream, "%*s%.*s", gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', stream);
}

static void print_option(const option *row) {
    int column = printf("  --%s", row->name);
    if (row->value) {
        column += printf(row->implied ? "[=%s]" : "=%s", row->value);
    }
    print_wrapped(stdout, row->help, column, HELP_COLUMN);
}

void command_print_help(const command *self) {
    printf("Usage: midden %s [OPTION...]%s%s\n\n", self->name, self->operands ? " " : "",
           self->operands ? self->operands : "");
    print_wrapped(stdout, self->details ? self->details : self->summary, 0, 0);
    for (size_t index = 0; index < COMMAND_GROUPS_MAX && self->groups[index].options; index++) {
        if (self->groups[index].title) {
            printf("\n%s:\n", self->groups[index].title);
        }
        for (const option *row = self->groups[index].options; row->name; row++) {
            print_option(row);
        }
    }
}

void command_print_overview(FILE *stream, const command *const *table) {
    fputs("Usage: midden COMMAND [OPTION...] [ARGUMENT...]\n\n"
          "A garbage-collected runtime whose collector is chosen by a flag.\n\nCommands:\n",
          stream);
    for (const command *const *entry = table; *entry; entry++) {
        const char *operands = (*entry)->operands;
        int column = fprintf(stream, "  %s %s", (*entry)->name, operands ? operands : "");
        print_wrapped(stream, (*entry)->summary, column, HELP_COLUMN);
    }
    fputs("\n'midden COMMAND --help' lists a command's options, such as --gc, --heap and --stats."
          "\n'midden --version' prints the version.\n\n"
          "Exit codes: 0 success, 1 error in the program, 2 wrong usage or unreadable file,\n"
          "3 out of memory, 4 a check or the verifier failed.\n",
          stream);
}
