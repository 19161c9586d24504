/* What all ports have in common, and ports in memory. */
#include "port.h"

enum { FIRST_CAPACITY = 48 };

static bool has_traits(mdn_value value, unsigned traits) {
    return has_type(value, TYPE_PORT) && (port_of(value)->traits & traits) == traits;
}

static _Noreturn void refuse_port(mdn_interp *interp, mdn_value value, unsigned traits) {
    if (has_traits(value, traits & ~PORT_OPEN)) {
        fail(interp, "the port is closed");
    }
    const char *content = traits & PORT_TEXTUAL  ? "a textual"
                          : traits & PORT_BINARY ? "a binary"
                          : traits               ? "an"
                                                 : "a";
    const char *direction = traits & PORT_INPUT ? " input" : traits & PORT_OUTPUT ? " output" : "";
    fail_with(interp, ERROR_GENERAL, value, "expected %s%s port, got", content, direction);
}

mdn_value port_need(mdn_interp *interp, mdn_value value, unsigned traits) {
    if (MDN_UNLIKELY(!has_traits(value, traits))) {
        refuse_port(interp, value, traits);
    }
    return value;
}

PREDICATE(port_test, has_traits(value, 0))
PREDICATE(input_test, has_traits(value, PORT_INPUT))
PREDICATE(output_test, has_traits(value, PORT_OUTPUT))
PREDICATE(textual_test, has_traits(value, PORT_TEXTUAL))
PREDICATE(binary_test, has_traits(value, PORT_BINARY))
PREDICATE(input_open_test, has_traits(port_need(interp, value, 0), PORT_INPUT | PORT_OPEN))
PREDICATE(output_open_test, has_traits(port_need(interp, value, 0), PORT_OUTPUT | PORT_OPEN))

static mdn_value close_with(mdn_interp *interp, mdn_value value, unsigned traits) {
    if (file_of(port_need(interp, value, traits))) {
        file_close(interp, file_of(value));
    } else {
        port_of(value)->traits &= ~PORT_OPEN;
    }
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(close_any) {
    return close_with(interp, arguments[0], 0);
}

PRIMITIVE(close_input) {
    return close_with(interp, arguments[0], PORT_INPUT);
}

PRIMITIVE(close_output) {
    return close_with(interp, arguments[0], PORT_OUTPUT);
}

static mdn_value open_memory(mdn_interp *interp, mdn_value bytes, unsigned traits) {
    size_t end = traits & PORT_INPUT ? mdn_byte_count(bytes) : 0;
    mdn_value object = make_object(interp, TYPE_PORT, 1, sizeof(port), &bytes);
    *(port *)mdn_bytes(object) = (port){traits | PORT_OPEN, .end = end};
    return object;
}

PRIMITIVE(open_input_string) {
    range whole = packed_range(interp, TYPE_STRING, arguments, 1, 1);
    return open_memory(interp, bytevector_encode(interp, arguments, whole),
                       PORT_INPUT | PORT_TEXTUAL);
}

PRIMITIVE(open_input_bytevector) {
    return open_memory(interp, packed_copy(interp, TYPE_BYTEVECTOR, arguments, 1),
                       PORT_INPUT | PORT_BINARY);
}

PRIMITIVE(open_output_string) {
    return open_memory(interp, make_bytevector(interp, FIRST_CAPACITY), PORT_OUTPUT | PORT_TEXTUAL);
}

PRIMITIVE(open_output_bytevector) {
    return open_memory(interp, make_bytevector(interp, FIRST_CAPACITY), PORT_OUTPUT | PORT_BINARY);
}

/* Replaces the port in `argument` by its bytevector, and returns the part that was written. */
static range take_written(mdn_interp *interp, mdn_value *argument, unsigned traits,
                          const char *expected) {
    if (!has_traits(*argument, traits | PORT_OUTPUT) || file_of(*argument)) {
        fail_type(interp, *argument, expected);
    }
    range written = {0, port_of(*argument)->end};
    *argument = slot_of(*argument, 0);
    return written;
}

PRIMITIVE(output_string) {
    range part = take_written(interp, arguments, PORT_TEXTUAL, "a port from open-output-string");
    return bytevector_decode(interp, arguments, part);
}

PRIMITIVE(output_bytevector) {
    range part = take_written(interp, arguments, PORT_BINARY, "a port from open-output-bytevector");
    return packed_slice(interp, TYPE_BYTEVECTOR, arguments, part);
}

PRIMITIVE(port_parameter) {
    return interp->library->port_parameters[need_index(interp, arguments[0], STANDARD_PORT_COUNT)];
}

const primitive port_primitives[] = {
    {"port?", port_test, 1, 1},
    {"input-port?", input_test, 1, 1},
    {"output-port?", output_test, 1, 1},
    {"textual-port?", textual_test, 1, 1},
    {"binary-port?", binary_test, 1, 1},
    {"input-port-open?", input_open_test, 1, 1},
    {"output-port-open?", output_open_test, 1, 1},
    {"close-port", close_any, 1, 1},
    {"close-input-port", close_input, 1, 1},
    {"close-output-port", close_output, 1, 1},
    {"open-input-string", open_input_string, 1, 1},
    {"open-input-bytevector", open_input_bytevector, 1, 1},
    {"open-output-string", open_output_string, 0, 0},
    {"open-output-bytevector", open_output_bytevector, 0, 0},
    {"get-output-string", output_string, 1, 1},
    {"get-output-bytevector", output_bytevector, 1, 1},
    {"%port-parameter", port_parameter, 1, 1},
    {0},
};
