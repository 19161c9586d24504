/* The state that the library's primitives share. */
#ifndef INTERP_LIB_SUPPORT_STATE_H
#define INTERP_LIB_SUPPORT_STATE_H

#include "interp/instance/construct.h"

typedef enum standard_port {
    STANDARD_INPUT,
    STANDARD_OUTPUT,
    STANDARD_ERROR,
    STANDARD_PORT_COUNT
} standard_port;

typedef struct library_state {
    size_t heap_limit;
    mdn_value standard_ports[STANDARD_PORT_COUNT];  /* lasting */
    mdn_value port_parameters[STANDARD_PORT_COUNT]; /* lasting: current-input-port and so on */
    struct file_port *open_files;
    bool unflushed;       /* something was written since the host last had control */
    mdn_error unreported; /* a write that failed when no primitive was there to raise it */
} library_state;

/* Raises the out-of-memory error at once if `count` items of `size` bytes can never fit. */
void library_check_room(mdn_interp *interp, size_t count, size_t size);

#endif
