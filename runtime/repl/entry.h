/* Gathers lines until they hold only whole expressions. The language's own reader decides that, so
 * brackets in strings, characters and comments do not count. */
#ifndef RUNTIME_REPL_ENTRY_H
#define RUNTIME_REPL_ENTRY_H

#include <stdbool.h>
#include <stdio.h>

/* Writes one line to `entry`, or returns false if there is none. */
typedef bool line_supplier(void *context, bool continues, FILE *entry);

/* The text of the next entry, to be released with free, or NULL if there is no first line. Text
 * with a syntax error, or cut short by the supplier, is returned as it stands. */
char *entry_read(line_supplier *supply, void *context, size_t *length);

#endif
