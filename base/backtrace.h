/* Native backtraces through libunwind. It is loaded privately and on demand, because linking it
 * would displace a C++ host's exception runtime; without it, the C library's unwinder serves. */
#ifndef BASE_BACKTRACE_H
#define BASE_BACKTRACE_H

#include "base/region.h"

#include <stddef.h>
#include <stdio.h>

enum { BACKTRACE_DEPTH_MAX = 64 };

typedef struct unwinder {
    void *library;
    int (*capture)(void **addresses, int capacity);
} unwinder;

/* The file of the module that was named last, kept mapped for the next address. Starts zeroed. */
typedef struct module_image {
    const char *path;
    region file; /* the caller destroys it */
} module_image;

/* Cannot fail. */
unwinder unwinder_open(void);
void unwinder_close(unwinder *tool);

/* Stores the return addresses of the caller and its callers, and returns their number. */
size_t backtrace_capture(const unwinder *tool, void **addresses, size_t capacity);

/* Writes the name of the function that holds a return address, static functions included, or else
 * MODULE+0xOFFSET. */
void backtrace_name(module_image *latest, const void *address, char *name, size_t capacity);

/* One line for each address: its function, then its module and offset, as addr2line takes them. */
void backtrace_print(FILE *out, void *const *addresses, size_t count);

#endif
