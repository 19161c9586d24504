#include "library.h"

#include "interp/values/printer.h"
#include "ports/port.h"

#include <midden/events.h>
#include <stdlib.h>

const primitive *const library_primitives[] = {basic_primitives,        list_primitives,
                                               vector_primitives,       arithmetic_primitives,
                                               number_order_primitives, division_primitives,
                                               output_primitives,       record_primitives,
                                               string_primitives,       string_order_primitives,
                                               character_primitives,    bytevector_primitives,
                                               exactness_primitives,    power_primitives,
                                               table_primitives,        hash_primitives,
                                               memory_primitives,       port_primitives,
                                               file_primitives,         input_primitives,
                                               system_primitives,       NULL};

bool library_create(mdn_interp *interp) {
    library_state *library = calloc(1, sizeof *library);
    if (!library) {
        return false;
    }
    interp->library = library;
    library->heap_limit = mdn_store_statistics(interp->store)->heap_limit;
    /* Unlike mpq_init, this allocates nothing. */
    mpz_init(mpq_numref(library->scratch));
    mpz_init(mpq_denref(library->scratch));
    return file_open_standard_ports(interp);
}

void library_destroy(mdn_interp *interp) {
    if (interp->library) {
        file_close_all(interp->library);
        mpq_clear(interp->library->scratch);
        free(interp->library);
        interp->library = NULL;
    }
}

void library_check_room(mdn_interp *interp, size_t count, size_t size) {
    if (count > interp->library->heap_limit / size) {
        fail_with(interp, ERROR_MEMORY, VALUE_UNBOUND,
                  "out of memory: the result needs more than the heap limit of %zu bytes",
                  interp->library->heap_limit);
    }
}

typedef struct description {
    mdn_value value;
    bool write;
    char *text;
    size_t size;
} description;

static void describe(mdn_interp *interp, void *context) {
    static const char ellipsis[] = "...";
    const description *wanted = context;
    BUFFER(interp, text);
    print_job job = {&text, wanted->write ? PRINT_WRITE : PRINT_DISPLAY, .limit = wanted->size};
    printer_print(&job, wanted->value);
    if (text.length >= wanted->size) {
        bool has_room = wanted->size >= sizeof ellipsis;
        text.length = wanted->size - (has_room ? sizeof ellipsis : 1);
        while (text.length > 0 && (text.bytes[text.length] & 0xc0) == 0x80) {
            text.length--;
        }
        buffer_append_text(&text, has_room ? ellipsis : "");
    }
    memcpy(wanted->text, text.bytes, text.length);
    wanted->text[text.length] = '\0';
}

void library_describe(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size) {
    if (size > 0) {
        buffer[0] = '\0';
        failure_catch(interp, describe, &(description){value, write, buffer, size});
    }
}
