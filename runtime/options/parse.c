/* Splits a command's arguments into options and operands. */
#include "base/spelling.h"
#include "runtime/options/command.h"
#include "runtime/output/program.h"

#include <midden/store.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void command_refuse(const command *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("midden: ", stderr);
    vfprintf(stderr, format, values);
    va_end(values);
    fprintf(stderr, "\nTry 'midden %s%s--help'.\n", self ? self->name : "", self ? " " : "");
    exit(MDN_ERROR_USAGE);
}

/* Finds the option that `argument` names, and the offset of its field in the settings. */
static const option *find_option(const command *self, const char *argument, size_t *offset) {
    const char *name = argument + strspn(argument, "-");
    size_t length = strcspn(name, "=");
    spelling_guess guess = {.typed = name, .typed_length = length};
    for (size_t index = 0; index < COMMAND_GROUPS_MAX && self->groups[index].options; index++) {
        for (const option *row = self->groups[index].options; row->name; row++) {
            if (name == argument + 2 && strlen(row->name) == length &&
                strncmp(row->name, name, length) == 0) {
                *offset = self->groups[index].offset + row->offset;
                return row;
            }
            spelling_consider(&guess, row->name, strlen(row->name));
        }
    }
    int shown = (int)(name + length - argument);
    if (guess.word) {
        command_refuse(self, "unknown option '%.*s'; did you mean --%s?", shown, argument,
                       guess.word);
    }
    command_refuse(self, "unknown option '%.*s' for %s", shown, argument, self->name);
}

static bool is_help(const char *argument) {
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

/* `-` is standard input, and `-5` or `-.5` an expression. */
static bool is_option(const char *argument) {
    return argument[0] == '-' && argument[1] && !strchr("0123456789.", argument[1]);
}

/* Whether an operand is among the arguments, as opposed to only options and their values. */
static bool has_operand(const command *self, char *const *arguments) {
    for (; *arguments && is_option(*arguments) && strcmp(*arguments, "--") != 0; arguments++) {
        size_t offset;
        const option *row = is_help(*arguments) ? NULL : find_option(self, *arguments, &offset);
        arguments += row && row->value && !row->implied && !strchr(*arguments, '=') && arguments[1];
    }
    return *arguments != NULL;
}

/* Returns the number of arguments that the option took. An optional value may stand apart too,
 * unless the command still needs it as its operand: `eval --gc-stress 1`. */
static size_t read_option(const command *self, char *const *arguments, char *settings,
                          bool needs_operand) {
    size_t offset;
    const option *row = find_option(self, arguments[0], &offset);
    const char *equals = strchr(arguments[0], '=');
    const char *text = equals ? equals + 1 : row->implied;
    bool separate = row->value && !text;
    if (equals && !row->value) {
        command_refuse(self, "--%s takes no value", row->name);
    }
    if (row->implied && !equals && arguments[1] &&
        !row->read(row, arguments[1], settings + offset) &&
        (!needs_operand || has_operand(self, arguments + 2))) {
        return 2;
    }
    if (separate) {
        text = arguments[1];
        if (!text || strncmp(text, "--", 2) == 0) {
            command_refuse(self, "--%s needs a value: --%s=%s", row->name, row->name, row->value);
        }
    }
    const char *expected = row->read(row, text, settings + offset);
    if (expected) {
        command_refuse(self, "bad value '%s' for --%s: expected %s", text, row->name, expected);
    }
    return separate ? 2 : 1;
}

size_t command_parse(const command *self, char **arguments, void *settings) {
    size_t count = 0;
    bool options_ended = false;
    for (char **next = arguments; *next;) {
        if (options_ended || !is_option(*next)) {
            arguments[count++] = *next++;
            options_ended |= self->options_first;
        } else if (strcmp(*next, "--") == 0) {
            options_ended = true;
            next++;
        } else if (is_help(*next)) {
            command_print_help(self);
            exit(program_finish(MDN_OK));
        } else {
            next += read_option(self, next, settings, count < self->least_operands);
        }
    }
    arguments[count] = NULL;
    if (count < self->least_operands) {
        command_refuse(self, "%s needs %.*s", self->name, (int)strcspn(self->operands, " "),
                       self->operands);
    }
    if (count > self->most_operands) {
        command_refuse(self, "unexpected argument '%s' for %s", arguments[self->most_operands],
                       self->name);
    }
    return count;
}
