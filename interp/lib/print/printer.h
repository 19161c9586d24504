/* Values as text. Printing may raise, but never collects and never recurses. */
#ifndef INTERP_LIB_PRINT_PRINTER_H
#define INTERP_LIB_PRINT_PRINTER_H

#include "interp/instance/buffer.h"

typedef enum print_style {
    PRINT_DISPLAY,
    PRINT_WRITE,        /* labels only what would not end otherwise, as display does */
    PRINT_WRITE_SHARED, /* labels whatever occurs twice */
    PRINT_WRITE_SIMPLE  /* labels nothing */
} print_style;

typedef struct print_job {
    byte_buffer *text;
    print_style style;
    size_t limit; /* printing stops once the text is longer */
    /* If set, called whenever the text has grown long. It may take bytes out of it. */
    void (*drain)(byte_buffer *text, void *context);
    void *context;
} print_job;

void printer_print(const print_job *job, mdn_value value);

/* Appends a value that has no parts to print. `write` makes it readable, where that is possible. */
void printer_print_atom(byte_buffer *text, mdn_value value, bool write);

/* Appends "#<" and the name of a record type. */
void printer_open_record(byte_buffer *text, mdn_value type);

/* Puts the `write` or `display` form of a value into `buffer`, cut to fit and ending in NUL. Never
 * raises. */
void library_describe(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size);

/* The same, and returns the length of the whole text, or of a part that is longer than `limit`. */
size_t library_measure(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size,
                       size_t limit);

#endif
