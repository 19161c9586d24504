/* Writing to ports. */
#include "console.h"
#include "interp/lib/print/printer.h"
#include "interp/values/unicode.h"
#include "port.h"

/* Returns the port, which may have moved. */
static mdn_value grow(mdn_interp *interp, mdn_value object, size_t needed) {
    ROOT_SLOTS(interp, scope, &object, 1);
    size_t written = port_of(object)->end;
    mdn_value larger = make_bytevector(interp, 2 * written + needed);
    memcpy(mdn_bytes(larger), mdn_bytes(slot_of(object, 0)), written);
    set_slot(interp, object, 0, larger);
    return object;
}

/* `bytes` is outside the heap. May collect. */
MDN_INLINE mdn_value put_bytes(mdn_interp *interp, mdn_value object, const char *bytes,
                               size_t length) {
    if (file_of(object)) {
        file_write(interp, file_of(object), bytes, length);
        return VALUE_UNSPECIFIED;
    }
    if (length > mdn_byte_count(slot_of(object, 0)) - port_of(object)->end) {
        object = grow(interp, object, length);
    }
    memcpy(packed_at(TYPE_BYTEVECTOR, slot_of(object, 0), port_of(object)->end), bytes, length);
    port_of(object)->end += length;
    return VALUE_UNSPECIFIED;
}

/* A port in memory cannot grow while the printer holds addresses, so its text waits. */
static void drain(byte_buffer *text, void *file) {
    if (file) {
        spend_step(text->interp); /* circular data may be written without end */
        file_write(text->interp, file, text->bytes, text->length);
        text->length = 0;
    } else {
        library_check_room(text->interp, text->length, 1);
    }
}

static mdn_value print_to(mdn_interp *interp, mdn_value object, mdn_value value,
                          print_style style) {
    BUFFER(interp, text);
    printer_print(&(print_job){&text, style, SIZE_MAX, drain, file_of(object)}, value);
    return put_bytes(interp, object, text.bytes, text.length);
}

#define PRINTING(name, style)                                                                      \
    PRIMITIVE(name) {                                                                              \
        mdn_value object = port_argument(interp, arguments, count, 1, PORT_OUTPUT | PORT_TEXTUAL); \
        return print_to(interp, object, arguments[0], style);                                      \
    }

PRINTING(display_datum, PRINT_DISPLAY)
PRINTING(write_datum, PRINT_WRITE)
PRINTING(write_shared, PRINT_WRITE_SHARED)
PRINTING(write_simple, PRINT_WRITE_SIMPLE)

void library_print_result(mdn_interp *interp, mdn_value value) {
    mdn_value object = interp->library->standard_ports[STANDARD_OUTPUT];
    console_fresh_line(interp);
    print_to(interp, port_need(interp, object, PORT_OUTPUT | PORT_OPEN), value, PRINT_WRITE);
    put_bytes(interp, object, "\n", 1);
}

PRIMITIVE(write_newline) {
    return put_bytes(interp, port_argument(interp, arguments, count, 0, PORT_OUTPUT | PORT_TEXTUAL),
                     "\n", 1);
}

PRIMITIVE(write_character) {
    char bytes[UNICODE_UTF8_MAX];
    size_t length = unicode_encode(need_character(interp, arguments[0]), bytes);
    return put_bytes(interp, port_argument(interp, arguments, count, 1, PORT_OUTPUT | PORT_TEXTUAL),
                     bytes, length);
}

PRIMITIVE(write_string) {
    range part = packed_range(interp, TYPE_STRING, arguments, count, 2);
    mdn_value object = port_argument(interp, arguments, count, 1, PORT_OUTPUT | PORT_TEXTUAL);
    BUFFER(interp, text);
    buffer_append_characters(&text, string_characters(arguments[0]) + part.start, part.length);
    return put_bytes(interp, object, text.bytes, text.length);
}

PRIMITIVE(write_byte) {
    char byte = (char)need_byte(interp, arguments[0]);
    return put_bytes(interp, port_argument(interp, arguments, count, 1, PORT_OUTPUT | PORT_BINARY),
                     &byte, 1);
}

PRIMITIVE(write_bytevector) {
    range part = packed_range(interp, TYPE_BYTEVECTOR, arguments, count, 2);
    mdn_value object = port_argument(interp, arguments, count, 1, PORT_OUTPUT | PORT_BINARY);
    BUFFER(interp, bytes);
    buffer_append(&bytes, packed_at(TYPE_BYTEVECTOR, arguments[0], part.start), part.length);
    return put_bytes(interp, object, bytes.bytes, bytes.length);
}

PRIMITIVE(flush_output) {
    file_port *file = file_of(port_argument(interp, arguments, count, 0, PORT_OUTPUT));
    if (file) {
        file_flush(interp, file);
    }
    return VALUE_UNSPECIFIED;
}

const primitive output_primitives[] = {
    {"display", display_datum, 1, 2},
    {"write", write_datum, 1, 2},
    {"write-shared", write_shared, 1, 2},
    {"write-simple", write_simple, 1, 2},
    {"newline", write_newline, 0, 1},
    {"write-char", write_character, 1, 2},
    {"write-string", write_string, 1, 4},
    {"write-u8", write_byte, 1, 2},
    {"write-bytevector", write_bytevector, 1, 4},
    {"flush-output-port", flush_output, 0, 1},
    {0},
};
