/* Reading from ports. */
#include "interp/instance/buffer.h"
#include "interp/syntax/front.h"
#include "interp/values/unicode.h"
#include "port.h"

#include <errno.h>

/* Tries to have `wanted` bytes buffered, and returns how many are. Never raises. */
MDN_INLINE size_t buffered(mdn_interp *interp, mdn_value object, size_t wanted) {
    port *state = port_of(object);
    if (MDN_UNLIKELY(state->end - state->start < wanted) && file_of(object)) {
        file_fill(interp, file_of(object), wanted);
    }
    return state->end - state->start;
}

MDN_INLINE const char *unread_bytes(mdn_value object) {
    const char *bytes = file_of(object) ? file_of(object)->bytes : mdn_bytes(slot_of(object, 0));
    return bytes + port_of(object)->start;
}

/* The next character, or -1 at the end and after recording an error. Never raises. */
MDN_INLINE int32_t next_character(mdn_interp *interp, mdn_value object, bool consume) {
    if (buffered(interp, object, 1) == 0) {
        return -1;
    }
    uint32_t code = (uint8_t)*unread_bytes(object);
    size_t used = 1;
    if (MDN_UNLIKELY(code >= UNICODE_ASCII_END)) {
        size_t available = buffered(interp, object, unicode_sequence_length((char)code));
        used = unicode_decode(unread_bytes(object), available, &code);
    }
    if (MDN_UNLIKELY(used == 0)) {
        /* Only a file can hold such a byte. Dropping it lets a program that carries on get past. */
        file_port *file = (file_port *)port_of(object);
        file->port.start += file->error == 0;
        file->error = file->error ? file->error : EILSEQ;
        return -1;
    }
    port_of(object)->start += consume ? used : 0;
    return (int32_t)code;
}

static void check_errors(mdn_interp *interp, mdn_value object) {
    if (file_of(object)) {
        file_check(interp, file_of(object));
    }
}

/* A terminal can be read again after the end of file that a procedure has consumed. */
static mdn_value end_of_file(mdn_interp *interp, mdn_value object, bool consume) {
    check_errors(interp, object);
    if (file_of(object) && consume) {
        file_of(object)->at_end = false;
    }
    return VALUE_EOF;
}

MDN_INLINE mdn_value character_from(mdn_interp *interp, const mdn_value *arguments, size_t count,
                                    bool consume) {
    mdn_value object = port_argument(interp, arguments, count, 0, PORT_INPUT | PORT_TEXTUAL);
    int32_t code = next_character(interp, object, consume);
    return code < 0 ? end_of_file(interp, object, consume) : from_character((uint32_t)code);
}

PRIMITIVE(read_character) {
    return character_from(interp, arguments, count, true);
}

PRIMITIVE(peek_character) {
    return character_from(interp, arguments, count, false);
}

/* Up to `limit` characters or, with `line`, up to a line end of any convention. */
static mdn_value read_text(mdn_interp *interp, mdn_value object, size_t limit, bool line) {
    BUFFER(interp, text);
    int32_t code = 0;
    for (size_t length = 0; length < limit; length++) {
        poll_interrupt(interp);
        code = next_character(interp, object, true);
        if (code < 0 || (line && (code == '\n' || code == '\r'))) {
            break;
        }
        if (MDN_UNLIKELY(text.length == text.capacity)) {
            library_check_room(interp, length, sizeof code);
        }
        buffer_append(&text, &code, sizeof code);
    }
    if (line && code == '\r' && buffered(interp, object, 1) > 0 && *unread_bytes(object) == '\n') {
        port_of(object)->start++;
    }
    if (code < 0 && text.length == 0) {
        return end_of_file(interp, object, true);
    }
    check_errors(interp, object);
    mdn_value string = make_string(interp, text.length / sizeof code);
    memcpy(string_characters(string), text.bytes, text.length);
    return string;
}

PRIMITIVE(read_line) {
    mdn_value object = port_argument(interp, arguments, count, 0, PORT_INPUT | PORT_TEXTUAL);
    return read_text(interp, object, SIZE_MAX, true);
}

PRIMITIVE(read_string) {
    size_t limit = arguments_count(interp, arguments[0]);
    mdn_value object = port_argument(interp, arguments, count, 1, PORT_INPUT | PORT_TEXTUAL);
    return read_text(interp, object, limit, false);
}

typedef struct datum_reading {
    mdn_interp *interp;
    mdn_value port;
} datum_reading;

static int32_t peek_for_reader(void *context) {
    datum_reading *reading = context;
    return next_character(reading->interp, reading->port, false);
}

static int32_t next_for_reader(void *context) {
    datum_reading *reading = context;
    return next_character(reading->interp, reading->port, true);
}

PRIMITIVE(read_datum) {
    datum_reading reading = {interp,
                             port_argument(interp, arguments, count, 0, PORT_INPUT | PORT_TEXTUAL)};
    ROOT_SLOTS(interp, scope, &reading.port, 1);
    front_input input = {peek_for_reader, next_for_reader, &reading,
                         port_of(reading.port)->fold_case};
    mdn_value datum = VALUE_EOF;
    front_result result = front_read(interp->front, &input, interp->roots, &datum);
    port_of(reading.port)->fold_case = input.fold_case;
    check_errors(interp, reading.port);
    if (result == FRONT_FAILED) {
        front_fail(interp->front);
    }
    return result == FRONT_END ? end_of_file(interp, reading.port, true) : datum;
}

static mdn_value byte_from(mdn_interp *interp, const mdn_value *arguments, size_t count,
                           bool consume) {
    mdn_value object = port_argument(interp, arguments, count, 0, PORT_INPUT | PORT_BINARY);
    if (buffered(interp, object, 1) == 0) {
        return end_of_file(interp, object, consume);
    }
    uint8_t byte = (uint8_t)*unread_bytes(object);
    port_of(object)->start += consume;
    return from_fixnum(byte);
}

PRIMITIVE(read_byte) {
    return byte_from(interp, arguments, count, true);
}

PRIMITIVE(peek_byte) {
    return byte_from(interp, arguments, count, false);
}

/* Returns fewer than `wanted` only at the end. */
static size_t read_bytes(mdn_interp *interp, mdn_value object, char *target, size_t wanted) {
    size_t taken = 0;
    for (size_t available = 0; taken < wanted && (available = buffered(interp, object, 1)) > 0;) {
        poll_interrupt(interp);
        size_t part = available < wanted - taken ? available : wanted - taken;
        memcpy(target + taken, unread_bytes(object), part);
        port_of(object)->start += part;
        taken += part;
    }
    check_errors(interp, object);
    return taken;
}

/* Reads in growing parts, since a generous limit should cost nothing. */
PRIMITIVE(read_bytevector) {
    size_t limit = arguments_count(interp, arguments[0]);
    mdn_value object = port_argument(interp, arguments, count, 1, PORT_INPUT | PORT_BINARY);
    BUFFER(interp, bytes);
    for (size_t part = 0, taken = 0; taken == part && bytes.length < limit; bytes.length += taken) {
        library_check_room(interp, bytes.length, 1);
        part = bytes.capacity < limit - bytes.length ? bytes.capacity : limit - bytes.length;
        taken = read_bytes(interp, object, buffer_reserve(&bytes, part), part);
    }
    if (bytes.length == 0 && limit > 0) {
        return end_of_file(interp, object, true);
    }
    mdn_value bytevector = make_bytevector(interp, bytes.length);
    memcpy(mdn_bytes(bytevector), bytes.bytes, bytes.length);
    return bytevector;
}

PRIMITIVE(read_into_bytevector) {
    range part = packed_range(interp, TYPE_BYTEVECTOR, arguments, count, 2);
    mdn_value object = port_argument(interp, arguments, count, 1, PORT_INPUT | PORT_BINARY);
    char *target = packed_at(TYPE_BYTEVECTOR, arguments[0], part.start);
    size_t taken = read_bytes(interp, object, target, part.length);
    return taken == 0 && part.length > 0 ? end_of_file(interp, object, true)
                                         : from_fixnum((intptr_t)taken);
}

static mdn_value readiness(mdn_value object) {
    return from_bool(!file_of(object) || file_is_ready(file_of(object)));
}

PRIMITIVE(character_ready) {
    return readiness(port_argument(interp, arguments, count, 0, PORT_INPUT | PORT_TEXTUAL));
}

PRIMITIVE(byte_ready) {
    return readiness(port_argument(interp, arguments, count, 0, PORT_INPUT | PORT_BINARY));
}

PRIMITIVE(eof_object) {
    return VALUE_EOF;
}

PREDICATE(eof_test, mdn_same(value, VALUE_EOF))

const primitive input_primitives[] = {
    {"read", read_datum, 0, 1},
    {"read-char", read_character, 0, 1},
    {"peek-char", peek_character, 0, 1},
    {"read-line", read_line, 0, 1},
    {"read-string", read_string, 1, 2},
    {"char-ready?", character_ready, 0, 1},
    {"read-u8", read_byte, 0, 1},
    {"peek-u8", peek_byte, 0, 1},
    {"read-bytevector", read_bytevector, 1, 2},
    {"read-bytevector!", read_into_bytevector, 1, 4},
    {"u8-ready?", byte_ready, 0, 1},
    {"eof-object", eof_object, 0, 0},
    {"eof-object?", eof_test, 1, 1},
    {0},
};
