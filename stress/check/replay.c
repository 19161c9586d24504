#include "stress/check/replay.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 2, LINE_BYTES = 1024, NOTE_COLUMN = 58 };

static const char signature[] = "midden-replay";

static void print_settings(FILE *stream, const check_journal *journal, const char *indent) {
    for (size_t index = 0; journal_setting_name(index); index++) {
        uint64_t value = journal_setting(journal, index);
        if (value) {
            fprintf(stream, "%s%s %" PRIu64 "\n", indent, journal_setting_name(index), value);
        }
    }
}

static void print_operation(FILE *stream, const check_operation *operation, check_note note) {
    char text[OPERATION_TEXT_BYTES];
    operation_format(operation, text);
    bool noted = note.object || note.pauses || note.refused;
    fprintf(stream, "%-*s", noted ? NOTE_COLUMN : 0, text);
    const char *separator = " # ";
    if (note.pauses && operation->kind != OPERATION_COLLECT) {
        fprintf(stream, "%s%u pause%s", separator, note.pauses, note.pauses == 1 ? "" : "s");
        separator = ", ";
    } else if (note.pauses) {
        fprintf(stream, "%sfull collection", separator);
    }
    if (note.object) {
        const char *verb = !note.made ? "" : operation->times > 1 ? "makes up to " : "makes ";
        fprintf(stream, "%s%sobject %u", separator, verb, note.object);
        separator = ", ";
    }
    if (note.refused) {
        fprintf(stream, "%sout of memory", separator);
    }
    fputc('\n', stream);
}

void replay_print_failure(FILE *stream, const check_journal *journal, size_t most) {
    const check_outcome *outcome = &journal->outcome;
    print_settings(stream, journal, "       ");
    size_t start = outcome->begun > most ? outcome->begun - most : 0;
    if (start > 0) {
        fprintf(stream, "       (%zu earlier operations)\n", start);
    }
    for (size_t index = start; index < outcome->begun; index++) {
        fprintf(stream, "%5zu  ", index + 1);
        print_operation(stream, &journal->operations[index], journal->notes[index]);
    }
    switch (outcome->stage) {
    case STAGE_CREATE:
        fputs("While creating the store", stream);
        break;
    case STAGE_SCRIPT:
        fprintf(stream, "At operation %zu", outcome->begun);
        break;
    case STAGE_UNWIND:
        fputs("At the end of the script", stream);
        break;
    case STAGE_COLLECT:
        fputs("At the full collection that ends every script", stream);
        break;
    default:
        fputs("While destroying the store", stream);
    }
    size_t length = strlen(outcome->message);
    fprintf(stream, ": %s%s", outcome->message,
            length > 0 && outcome->message[length - 1] == '\n' ? "" : "\n");
    fputs(outcome->backtraces, stream);
}

void replay_write(FILE *stream, const check_journal *journal) {
    fprintf(stream, "%s %d\n# %.*s\n", signature, FORMAT_VERSION,
            (int)strcspn(journal->outcome.message, "\r\n"), journal->outcome.message);
    print_settings(stream, journal, "");
    for (size_t index = 0; index < journal->count; index++) {
        print_operation(stream, &journal->operations[index], journal->notes[index]);
    }
}

__attribute__((format(printf, 3, 4))) static bool refuse(mdn_error *error, size_t line,
                                                         const char *format, ...) {
    error->status = MDN_ERROR_USAGE;
    size_t used = (size_t)snprintf(error->message, sizeof error->message, "%zu: ", line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
    return false;
}

/* Reads the next line without its comment. What is too long or not text becomes question marks. */
static bool read_line(FILE *stream, char line[LINE_BYTES]) {
    size_t length = 0;
    bool in_comment = false;
    int byte = getc(stream);
    bool found = byte != EOF;
    for (; byte != EOF && byte != '\n' && byte != '\r'; byte = getc(stream)) {
        in_comment |= byte == '#';
        if (!in_comment && length == LINE_BYTES - 1) {
            line[length - 1] = '?';
            break;
        }
        if (!in_comment && (length > 0 || !isblank(byte))) {
            line[length++] = (char)(isprint(byte) || isblank(byte) ? byte : '?');
        }
    }
    if (byte == '\r' && (byte = getc(stream)) != '\n') {
        ungetc(byte, stream);
    }
    line[length] = '\0';
    return found;
}

/* Whether the line is `name` and a number. */
static bool parse_setting(const char *line, const char *name, uint64_t *value) {
    size_t length = strlen(name);
    if (strncmp(line, name, length) != 0) {
        return false;
    }
    const char *digits = line + length + strspn(line + length, " \t");
    char *end = NULL;
    errno = 0;
    *value = strtoull(digits, &end, 10);
    return isdigit((unsigned char)*digits) && errno == 0 && !end[strspn(end, " \t")];
}

static bool apply_setting(const char *line, check_journal *journal) {
    for (size_t index = 0; journal_setting_name(index); index++) {
        uint64_t value;
        if (parse_setting(line, journal_setting_name(index), &value)) {
            journal_set(journal, index, value);
            return true;
        }
    }
    return false;
}

bool replay_read(FILE *stream, check_journal *journal, mdn_error *error) {
    char line[LINE_BYTES];
    uint64_t version = 0;
    read_line(stream, line);
    size_t byte_order_mark = strncmp(line, "???", 3) == 0 ? 3 : 0;
    if (!ferror(stream) && !parse_setting(line + byte_order_mark, signature, &version)) {
        return refuse(error, 1, "not a replay file: those are UTF-8 text that starts with '%s %d'",
                      signature, FORMAT_VERSION);
    }
    if (!ferror(stream) && (version == 0 || version > FORMAT_VERSION)) {
        return refuse(error, 1,
                      "the replay file has version %" PRIu64 ", but only 1 to %d can be read",
                      version, FORMAT_VERSION);
    }
    journal->count = 0;
    size_t number = 1;
    while (!ferror(stream) && read_line(stream, line)) {
        number++;
        if (!*line || apply_setting(line, journal)) {
            if (journal->threads > JOURNAL_THREADS_MAX) {
                return refuse(error, number, "more than %d threads", JOURNAL_THREADS_MAX);
            }
            continue;
        }
        if (journal->count == JOURNAL_OPERATIONS_MAX) {
            return refuse(error, number, "more than %d operations", JOURNAL_OPERATIONS_MAX);
        }
        if (!operation_parse(line, &journal->operations[journal->count++])) {
            return refuse(error, number,
                          "'%.100s' is neither a setting nor an operation (on r0 to r%d, with "
                          "numbers up to %d)",
                          line, CHECK_REGISTERS - 1, CHECK_NUMBER_MAX);
        }
    }
    return !ferror(stream) || refuse(error, number, "%s", strerror(errno));
}
