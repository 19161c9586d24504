#include "runtime/output/program.h"

#include <errno.h>
#include <midden/store.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
