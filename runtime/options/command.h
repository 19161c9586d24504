/* A command of the program: what it takes, and what runs it. Exit codes are mdn_status values. */
#ifndef RUNTIME_OPTIONS_COMMAND_H
#define RUNTIME_OPTIONS_COMMAND_H

#include "runtime/options/option.h"

#include <stdio.h>

enum { COMMAND_GROUPS_MAX = 10 };

typedef struct command {
    const char *name;
    const char *operands; /* as the help shows them, such as "FILE [ARG...]"; NULL for none */
    const char *summary;  /* one line, in lower case */
    const char *details;  /* sentences for the command's own help, which wraps them */
    size_t least_operands;
    size_t most_operands;
    bool options_first; /* everything after the first operand is an operand */
    option_group groups[COMMAND_GROUPS_MAX];
    int (*run)(char **arguments); /* those after the name, ending with NULL */
} command;

/* Sets the fields of `settings` for the options given, leaves only the operands in `arguments` and
 * returns their number. On --help or wrong usage it prints and ends the process. */
size_t command_parse(const command *self, char **arguments, void *settings);

/* Reports wrong usage, points to the help, and ends the process. `self` may be NULL. */
_Noreturn void command_refuse(const command *self, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

void command_print_help(const command *self);

/* `table` ends with NULL. */
void command_print_overview(FILE *stream, const command *const *table);

#endif
