#include "runtime/output/program.h"

#include <errno.h>
#include <midden/store.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GUESS_LENGTH_MAX = 32 };

int program_fail(int status, const char *format, ...) {
    va_list values;
    va_start(values, format);
    fflush(stdout);
    fputs("midden: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    return status;
}

void *program_require(void *allocated) {
    if (!allocated) {
        exit(program_fail(MDN_ERROR_MEMORY, "out of memory: the system refused an allocation"));
    }
    return allocated;
}

char *program_format(const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *text;
    int length = vasprintf(&text, format, values);
    va_end(values);
    return program_require(length < 0 ? NULL : text);
}

int program_finish(int status) {
    errno = 0;
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == MDN_OK) {
        return program_fail(MDN_ERROR_PROGRAM, "cannot write standard output: %s",
                            strerror(errno ? errno : EIO));
    }
    return status;
}

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

static size_t edit_distance(const char *typed, size_t length, const char *word) {
    size_t row[GUESS_LENGTH_MAX + 1];
    for (size_t column = 0; column <= length; column++) {
        row[column] = column;
    }
    for (; *word; word++) {
        size_t diagonal = row[0]++;
        for (size_t column = 1; column <= length; column++) {
            size_t replaced = diagonal + (typed[column - 1] != *word);
            diagonal = row[column];
            row[column] = smaller(replaced, smaller(row[column], row[column - 1]) + 1);
        }
    }
    return row[length];
}

void program_consider(program_guess *guess, const char *typed, size_t length, const char *word) {
    if (length > GUESS_LENGTH_MAX) {
        return;
    }
    size_t distance = edit_distance(typed, length, word);
    if (distance <= 2 && distance < length && (!guess->word || distance < guess->distance)) {
        *guess = (program_guess){word, distance};
    }
}
