#include "base/escape.h"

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

void escape_with(escape_route *escape, escape_cause cause) {
    escape->cause = cause;
    longjmp(*escape->handler, 1);
}
