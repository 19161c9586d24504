#include "library.h"

#include "interp/instance/control.h"
#include "interp/lib/ports/port.h"
#include "interp/lib/print/printer.h"
#include "prelude.h"
#include "program.h"

#include <midden/events.h>
#include <stdlib.h>

extern const primitive basic_primitives[], list_primitives[], vector_primitives[],
    bytevector_primitives[], record_primitives[], table_primitives[], hash_primitives[],
    memory_primitives[], system_primitives[], character_primitives[], string_primitives[],
    string_order_primitives[], arithmetic_primitives[], number_order_primitives[],
    division_primitives[], exactness_primitives[], power_primitives[], port_primitives[],
    bit_primitives[], file_primitives[], input_primitives[], output_primitives[];

static const primitive *const tables[] = {control_primitives,
                                          basic_primitives,
                                          list_primitives,
                                          vector_primitives,
                                          arithmetic_primitives,
                                          number_order_primitives,
                                          division_primitives,
                                          output_primitives,
                                          record_primitives,
                                          string_primitives,
                                          string_order_primitives,
                                          character_primitives,
                                          bytevector_primitives,
                                          exactness_primitives,
                                          power_primitives,
                                          table_primitives,
                                          hash_primitives,
                                          memory_primitives,
                                          port_primitives,
                                          file_primitives,
                                          input_primitives,
                                          system_primitives,
                                          program_primitives,
                                          bit_primitives,
                                          NULL};

const builtin_table library_builtins = {tables, &prelude_definitions, library_describe};

bool library_create(mdn_interp *interp) {
    library_state *library = calloc(1, sizeof *library);
    if (!library) {
        return false;
    }
    interp->library = library;
    library->heap_limit = mdn_store_statistics(interp->store)->heap_limit;
    return file_open_standard_ports(interp);
}

void library_destroy(mdn_interp *interp) {
    free(interp->library);
}
