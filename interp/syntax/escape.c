#include "escape.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool escape_catch(escape_route *escape, void (*function)(void *), void *argument) {
    jmp_buf *outer = escape->handler;
    jmp_buf handler;
    if (setjmp(handler)) {
        escape->handler = outer;
        return false;
    }
    escape->handler = &handler;
    function(argument);
    escape->handler = outer;
    return true;
}

/* A message that was cut short must not end in part of a character. */
static void end_with_ellipsis(char *message, size_t size) {
    size_t end = size - sizeof "...";
    while (end > 0 && (message[end] & 0xc0) == 0x80) {
        end--;
    }
    memcpy(message + end, "...", sizeof "...");
}

void escape_raise(escape_route *escape, source_span span, const char *format, ...) {
    front_error *error = &escape->error;
    *error = (front_error){.status = MDN_ERROR_PROGRAM, .span = span};
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof error->message) {
        end_with_ellipsis(error->message, sizeof error->message);
    }
    escape_pass_on(escape);
}

void escape_out_of_memory(escape_route *escape) {
    escape->error = (front_error){.status = MDN_ERROR_MEMORY,
                                  .message = "out of memory while reading or expanding"};
    escape_pass_on(escape);
}

void escape_pass_on(escape_route *escape) {
    longjmp(*escape->handler, 1);
}
