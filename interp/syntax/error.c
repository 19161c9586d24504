#include "error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A message that was cut short must not end in part of a character. */
static void end_with_ellipsis(char *message, size_t size) {
    size_t end = size - sizeof "...";
    while (end > 0 && (message[end] & 0xc0) == 0x80) {
        end--;
    }
    memcpy(message + end, "...", sizeof "...");
}

void escape_raise(escape_route *escape, source_span span, const char *format, ...) {
    front_error *error = escape->details;
    *error = (front_error){.status = MDN_ERROR_PROGRAM, .span = span};
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof error->message) {
        end_with_ellipsis(error->message, sizeof error->message);
    }
    escape_with(escape, ESCAPE_ERROR);
}

const front_error *escape_error(const escape_route *escape) {
    static const front_error no_memory = {.status = MDN_ERROR_MEMORY,
                                          .message = "out of memory while reading or expanding"};
    return escape->cause == ESCAPE_ERROR ? escape->details : &no_memory;
}
