/* The reader in the service of the `read` procedure. */
#include "interp/instance/failure.h"
#include "literal.h"
#include "reader.h"

typedef struct port_reading {
    front_end *front;
    lexer_state lexer;
    bool found;
    mdn_value datum;
} port_reading;

static void read_datum(void *argument) {
    port_reading *reading = argument;
    const syntax *datum = reader_next(&reading->lexer);
    reading->lexer.input->fold_case = reading->lexer.fold_case;
    reading->found = datum != NULL;
    if (datum) {
        reading->datum = literal_fresh(reading->front, reading->lexer.arena, datum);
    }
}

front_result front_read(front_end *front, front_input *input, mdn_frame *roots, mdn_value *datum) {
    /* An error of the interpreter may have jumped out of the previous call. */
    arena_clear(&front->data);
    port_reading reading = {.front = front,
                            .lexer = {.input = input,
                                      .fold_case = input->fold_case,
                                      .arena = &front->data,
                                      .scratch = &front->scratch}};
    front->escape.interrupted = interp_interrupts(front->interp);
    mdn_frame *outer = front->interp->roots;
    front->interp->roots = roots;
    bool succeeded = escape_catch(&front->escape, read_datum, &reading);
    front->interp->roots = outer;
    arena_clear(&front->data);
    *datum = reading.datum;
    return !succeeded ? FRONT_FAILED : reading.found ? FRONT_OK : FRONT_END;
}
