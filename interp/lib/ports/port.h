/* Ports. Every port carries bytes, and a textual one reads and writes them as UTF-8.
 *
 * A port in memory keeps its bytes in a bytevector in its one slot. A port on a file holds a
 * keeper there, whose memory has the rest: so the file is closed only once no guardian can hand the
 * port back. Output to files goes through stdio, to stay in order with the host's
 * own. Input does not, because char-ready? must know what is buffered. */
#ifndef INTERP_LIB_PORTS_PORT_H
#define INTERP_LIB_PORTS_PORT_H

#include "interp/lib/support/packed.h"

#include <stdio.h>

typedef enum port_trait {
    PORT_INPUT = 1 << 0,
    PORT_OUTPUT = 1 << 1,
    PORT_TEXTUAL = 1 << 2,
    PORT_BINARY = 1 << 3,
    PORT_OPEN = 1 << 4,
    PORT_FILE = 1 << 5
} port_trait;

/* The raw bytes of a port in memory. */
typedef struct port {
    unsigned traits;
    bool fold_case;
    size_t start; /* of the bytes not yet read */
    size_t end;   /* of the bytes not yet read, or of those written to memory */
} port;

/* What a host has put in the place of a standard file. */
typedef struct port_callback {
    mdn_reader *read;
    mdn_writer *write;
    void *context;
} port_callback;

typedef struct file_port {
    port port;
    library_state *library;
    struct file_port *previous;
    struct file_port *next;
    char *name;   /* NULL for a standard port, whose file is the host's and is never closed */
    FILE *stream; /* for output */
    int descriptor;
    port_callback callback;
    char *bytes;   /* for input; allocated at first use */
    bool started;  /* past the place for a byte-order mark */
    bool at_end;   /* an end of file that no procedure has returned yet */
    bool mid_line; /* the last byte written was not a line end */
    int error;     /* of the latest read, until it is raised */
} file_port;

/* The raw bytes of a port on a file. */
typedef struct file_link {
    port port; /* whose traits are PORT_FILE alone */
    file_port *file;
} file_link;

/* Holds until the next allocation. */
MDN_INLINE port *port_of(mdn_value object) {
    port *state = (port *)(mdn_header(object) + 2);
    return state->traits == PORT_FILE ? &((file_link *)state)->file->port : state;
}

/* NULL for a port in memory. */
MDN_INLINE file_port *file_of(mdn_value object) {
    return port_of(object)->traits & PORT_FILE ? (file_port *)port_of(object) : NULL;
}

MDN_INLINE file_port *file_standard(const library_state *library, standard_port which) {
    return (file_port *)port_of(library->standard_ports[which]);
}

MDN_INLINE mdn_value port_current(const mdn_interp *interp, standard_port which) {
    return slot_of(interp->library->port_parameters[which], 0);
}

/* Raises unless the value is a port with all these traits. */
mdn_value port_need(mdn_interp *interp, mdn_value value, unsigned traits);

/* The open port in arguments[index], or the current one if there is no such argument. */
MDN_INLINE mdn_value port_argument(mdn_interp *interp, const mdn_value *arguments, size_t count,
                                   size_t index, unsigned traits) {
    standard_port usual = traits & PORT_INPUT ? STANDARD_INPUT : STANDARD_OUTPUT;
    return port_need(interp, index < count ? arguments[index] : port_current(interp, usual),
                     traits | PORT_OPEN);
}

/* Reads until `wanted` bytes are buffered, the file ends, or an error is recorded. Never raises. */
void file_fill(mdn_interp *interp, file_port *file, size_t wanted);

/* Raises the error that file_fill has recorded, if there is one. */
void file_check(mdn_interp *interp, file_port *file);

/* Whether a read would return at once. */
bool file_is_ready(const file_port *file);

void file_write(mdn_interp *interp, file_port *file, const char *bytes, size_t length);
void file_flush(mdn_interp *interp, file_port *file);
void file_close(mdn_interp *interp, file_port *file);

/* False when out of memory. */
bool file_open_standard_ports(mdn_interp *interp);

/* Closes a standard port and opens it afresh: on the callback, or without one on the process's. */
void file_redirect(library_state *library, standard_port which, port_callback callback);

/* Flushes the output ports whenever a run or call returns to the host. False if a write failed. */
bool library_flush(mdn_interp *interp, mdn_error *error);

/* Writes a top-level value and a newline to standard output. */
void library_print_result(mdn_interp *interp, mdn_value value);

#endif
