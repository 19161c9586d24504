/* Prints values that have no parts. */
#include "printer.h"

#include "interp/instance/engine.h"
#include "interp/lib/numbers/number.h"
#include "interp/values/host_object.h"
#include "interp/values/number_text.h"
#include "interp/values/record.h"
#include "interp/values/unicode.h"

static void print_character(byte_buffer *text, uint32_t code, bool write) {
    if (write) {
        buffer_append_text(text, "#\\");
    }
    if (!write || unicode_is_graphic(code)) {
        buffer_append_characters(text, &code, 1);
    } else if (unicode_character_name(code)) {
        buffer_append_text(text, unicode_character_name(code));
    } else {
        buffer_append_byte(text, 'x');
        number_format(text, from_fixnum(code), 16);
    }
}

/* One character of a string or symbol that stands between two of `quote`. */
static void print_quoted(byte_buffer *text, uint32_t code, char quote) {
    static const char mnemonics[] = {
        ['\a'] = 'a', ['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\r'] = 'r'};
    if (code == (uint32_t)quote || code == '\\') {
        buffer_append(text, (char[]){'\\', (char)code}, 2);
    } else if (code == ' ' || unicode_is_graphic(code)) {
        buffer_append_characters(text, &code, 1);
    } else if (code < sizeof mnemonics && mnemonics[code]) {
        buffer_append(text, (char[]){'\\', mnemonics[code]}, 2);
    } else {
        buffer_append_text(text, "\\x");
        number_format(text, from_fixnum(code), 16);
        buffer_append_byte(text, ';');
    }
}

static void print_string(byte_buffer *text, mdn_value string, bool write) {
    if (!write) {
        buffer_append_characters(text, string_characters(string), string_length(string));
        return;
    }
    buffer_append_byte(text, '"');
    for (size_t index = 0; index < string_length(string); index++) {
        print_quoted(text, string_characters(string)[index], '"');
    }
    buffer_append_byte(text, '"');
}

static uint32_t next_character(const symbol_name *name, size_t *offset) {
    uint32_t code = 0;
    size_t used = unicode_decode(name->text + *offset, name->length - *offset, &code);
    *offset += used ? used : 1;
    return code;
}

static bool reads_back_bare(const symbol_name *name) {
    for (size_t offset = 0; offset < name->length;) {
        uint32_t code = next_character(name, &offset);
        if (!unicode_is_graphic(code) ||
            (code < UNICODE_ASCII_END && strchr("()[]{}\"';`,|\\", (int)code))) {
            return false;
        }
    }
    return name->length > 0 && name->text[0] != '#' && strcmp(name->text, ".") != 0 &&
           number_classify(name->text, name->length, 10) == NUMBER_NOT_A_NUMBER;
}

static void print_symbol(byte_buffer *text, const symbol_name *name, bool write) {
    if (!write || reads_back_bare(name)) {
        buffer_append(text, name->text, name->length);
        return;
    }
    buffer_append_byte(text, '|');
    for (size_t offset = 0; offset < name->length;) {
        print_quoted(text, next_character(name, &offset), '|');
    }
    buffer_append_byte(text, '|');
}

static void print_bytevector(byte_buffer *text, mdn_value bytevector) {
    const uint8_t *bytes = mdn_bytes(bytevector);
    buffer_append_text(text, "#u8(");
    for (size_t index = 0; index < mdn_byte_count(bytevector); index++) {
        buffer_append(text, " ", index > 0);
        number_format(text, from_fixnum(bytes[index]), 10);
    }
    buffer_append_byte(text, ')');
}

/* `name` may be NULL. */
static void print_opaque(byte_buffer *text, const char *kind, const char *name) {
    buffer_append_text(text, "#<");
    buffer_append_text(text, kind ? kind : "object");
    if (name) {
        buffer_append_byte(text, ' ');
        buffer_append_text(text, name);
    }
    buffer_append_byte(text, '>');
}

static void print_host_object(byte_buffer *text, const host_object *object) {
    char detail[MDN_PRINTED_MAX] = "";
    if (object->type->print && !object->released) {
        object->type->print(object->pointer, detail, sizeof detail);
    }
    detail[unicode_valid_length(detail, strnlen(detail, sizeof detail - 1))] = '\0';
    print_opaque(text, object->type->name, object->released ? "released" : *detail ? detail : NULL);
}

void printer_open_record(byte_buffer *text, mdn_value type) {
    size_t length = 0;
    const char *name = record_type_name(type, &length);
    buffer_append_text(text, "#<");
    buffer_append(text, name, length);
}

static void print_object(byte_buffer *text, mdn_value object, bool write) {
    switch (mdn_type(object)) {
    case TYPE_STRING:
        print_string(text, object, write);
        break;
    case TYPE_SYMBOL:
        print_symbol(text, symbol_name_of(object), write);
        break;
    case TYPE_BYTEVECTOR:
        print_bytevector(text, object);
        break;
    case TYPE_VECTOR:
        buffer_append_text(text, "#()");
        break;
    case TYPE_FLONUM:
    case TYPE_BIGNUM:
    case TYPE_RATNUM:
        number_format(text, object, 10);
        break;
    case TYPE_RECORD:
        printer_open_record(text, slot_of(object, 0));
        buffer_append_byte(text, '>');
        break;
    case TYPE_RECORD_TYPE:
        print_opaque(text, "record-type", symbol_name_of(slot_of(object, RECORD_TYPE_NAME))->text);
        break;
    case TYPE_CLOSURE:
        print_opaque(text, "procedure", text->interp->engine->closure_name(object));
        break;
    case TYPE_PRIMITIVE:
        print_opaque(text, "procedure", primitive_of(object)->name);
        break;
    case TYPE_HOST:
        print_host_object(text, host_object_of(object));
        break;
    default:
        print_opaque(text, mdn_interp_type_name(mdn_type(object)), NULL);
    }
}

void printer_print_atom(byte_buffer *text, mdn_value value, bool write) {
    if (mdn_is_ref(value)) {
        print_object(text, value, write);
    } else if (is_fixnum(value) || is_small_float(value)) {
        number_format(text, value, 10);
    } else if (is_character(value)) {
        print_character(text, to_character(value), write);
    } else if (is_boolean(value)) {
        buffer_append_text(text, is_true(value) ? "#t" : "#f");
    } else if (is_null(value)) {
        buffer_append_text(text, "()");
    } else if (mdn_same(value, VALUE_EOF)) {
        print_opaque(text, "eof", NULL);
    } else {
        print_opaque(text, mdn_same(value, VALUE_UNBOUND) ? "unassigned" : "unspecified", NULL);
    }
}
