#include "console.h"

#include "port.h"

#include <unistd.h>

int console_next_byte(mdn_interp *interp) {
    file_port *file = file_standard(interp->library, STANDARD_INPUT);
    port *state = &file->port;
    if (state->start == state->end && (state->traits & PORT_OPEN)) {
        file_fill(interp, file, 1);
        file->error = 0;
    }
    return state->start < state->end ? (uint8_t)file->bytes[state->start++] : -1;
}

void console_fresh_line(mdn_interp *interp) {
    file_port *file = file_standard(interp->library, STANDARD_OUTPUT);
    if (file->mid_line && file->stream && isatty(file->descriptor)) {
        file->mid_line = false;
        fputc('\n', file->stream);
        fflush(file->stream);
    }
}
