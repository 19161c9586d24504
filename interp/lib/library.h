/* The state that the library's primitives share, and their tables. */
#ifndef INTERP_LIB_LIBRARY_H
#define INTERP_LIB_LIBRARY_H

#include "interp/values/construct.h"

#include <gmp.h>

typedef enum standard_port {
    STANDARD_INPUT,
    STANDARD_OUTPUT,
    STANDARD_ERROR,
    STANDARD_PORT_COUNT
} standard_port;

typedef struct library_state {
    size_t heap_limit;
    mpq_t scratch; /* where exact results are computed before they are copied to the Store */
    mdn_value standard_ports[STANDARD_PORT_COUNT];  /* static */
    mdn_value port_parameters[STANDARD_PORT_COUNT]; /* static: current-input-port and so on */
    struct file_port *open_files;
    mdn_error unreported; /* a write that failed when no primitive was there to raise it */
} library_state;

/* Raises the out-of-memory error at once if `count` items of `size` bytes can never fit. */
void library_check_room(mdn_interp *interp, size_t count, size_t size);

extern const primitive basic_primitives[], list_primitives[], vector_primitives[],
    bytevector_primitives[], record_primitives[], table_primitives[], hash_primitives[],
    memory_primitives[], system_primitives[], character_primitives[], string_primitives[],
    string_order_primitives[], arithmetic_primitives[], number_order_primitives[],
    division_primitives[], exactness_primitives[], power_primitives[], port_primitives[],
    file_primitives[], input_primitives[], output_primitives[];

#endif
