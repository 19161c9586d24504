/* Small services for all commands. */
#ifndef RUNTIME_OUTPUT_PROGRAM_H
#define RUNTIME_OUTPUT_PROGRAM_H

#include <stddef.h>

/* Prints "midden: " and the message as a line of standard error, and returns `status`. */
int program_fail(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Returns the result of an allocation, or ends the process as out of memory if it is NULL. */
void *program_require(void *allocated) __attribute__((returns_nonnull));

/* A new string, for the caller to free. */
char *program_format(const char *format, ...)
    __attribute__((format(printf, 1, 2), returns_nonnull));

/* Flushes standard output, and returns `status` unless that shows output to have been lost. */
int program_finish(int status);

#endif
