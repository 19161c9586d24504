#include "failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool failure_catch(failure *failure, void (*function)(void *), void *argument) {
    jmp_buf *outer = failure->handler;
    jmp_buf handler;
    if (setjmp(handler)) {
        failure->handler = outer;
        return false;
    }
    failure->handler = &handler;
    function(argument);
    failure->handler = outer;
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

void failure_raise(failure *failure, source_span span, const char *format, ...) {
    front_error *error = &failure->error;
    *error = (front_error){.status = MDN_ERROR_PROGRAM, .span = span};
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof error->message) {
        end_with_ellipsis(error->message, sizeof error->message);
    }
    failure_pass_on(failure);
}

void failure_out_of_memory(failure *failure) {
    failure->error = (front_error){.status = MDN_ERROR_MEMORY,
                                   .message = "out of memory while reading or expanding"};
    failure_pass_on(failure);
}

void failure_pass_on(failure *failure) {
    longjmp(*failure->handler, 1);
}
