/* Strings, symbols and bytevectors, to and from C. */
#include "host.h"
#include "interp/lib/print/printer.h"
#include "interp/values/unicode.h"

/* Shared structure can print to a text that is exponentially long. */
enum { MEASURED_PAST_BUFFER = 64 * 1024 };

static mdn_value make_text(mdn_interp *interp, ingredients given) {
    return make_string_from_utf8(interp, given.data, given.count);
}

static mdn_value make_symbol(mdn_interp *interp, ingredients given) {
    return symbol_intern(interp, given.count ? given.data : "", given.count);
}

static mdn_value make_bytes(mdn_interp *interp, ingredients given) {
    mdn_value bytevector = make_object(interp, TYPE_BYTEVECTOR, 0, given.count, NULL);
    if (given.data) {
        memcpy(mdn_bytes(bytevector), given.data, given.count);
    } else {
        memset(mdn_bytes(bytevector), 0, given.count);
    }
    return bytevector;
}

mdn_status mdn_interp_from_string(mdn_interp *interp, mdn_frame *roots, const char *text,
                                  size_t length, mdn_value *value) {
    mdn_status status = host_check_text(interp, __func__, text, length);
    return status ? status
                  : host_make(interp, roots, make_text, (ingredients){text, length, NULL}, value);
}

mdn_status mdn_interp_from_text(mdn_interp *interp, mdn_frame *roots, const char *text,
                                mdn_value *value) {
    mdn_status status = host_check_name(interp, __func__, text);
    return status ? status : mdn_interp_from_string(interp, roots, text, strlen(text), value);
}

mdn_status mdn_interp_from_symbol(mdn_interp *interp, mdn_frame *roots, const char *text,
                                  size_t length, mdn_value *value) {
    mdn_status status = host_check_text(interp, __func__, text, length);
    return status ? status
                  : host_make(interp, roots, make_symbol, (ingredients){text, length, NULL}, value);
}

mdn_status mdn_interp_from_bytevector(mdn_interp *interp, mdn_frame *roots, const uint8_t *bytes,
                                      size_t length, mdn_value *value) {
    return host_make(interp, roots, make_bytes, (ingredients){bytes, length, NULL}, value);
}

/* Returns the number of bytes, and stores them unless `buffer` is NULL. */
static size_t encode(mdn_value string, char *buffer) {
    char ignored[UNICODE_UTF8_MAX];
    size_t length = 0;
    for (size_t index = 0; index < string_length(string); index++) {
        length +=
            unicode_encode(string_characters(string)[index], buffer ? buffer + length : ignored);
    }
    return length;
}

mdn_status mdn_interp_to_string(mdn_interp *interp, mdn_value value, char *buffer, size_t size,
                                size_t *length) {
    if (!has_type(value, TYPE_STRING)) {
        return host_wrong_type(interp, __func__, "a string", value);
    }
    size_t needed = encode(value, NULL);
    if (length) {
        *length = needed;
    }
    if (buffer && needed >= size) {
        return host_misuse(interp, __func__, "a string of %zu bytes does not fit a buffer of %zu",
                           needed, size);
    }
    if (buffer) {
        buffer[encode(value, buffer)] = '\0';
    }
    return MDN_OK;
}

bool mdn_interp_to_symbol(mdn_value value, const char **text, size_t *length) {
    if (!has_type(value, TYPE_SYMBOL)) {
        return false;
    }
    *text = symbol_name_of(value)->text;
    if (length) {
        *length = symbol_name_of(value)->length;
    }
    return true;
}

bool mdn_interp_to_bytevector(mdn_value value, uint8_t **bytes, size_t *length) {
    if (!has_type(value, TYPE_BYTEVECTOR)) {
        return false;
    }
    *bytes = mdn_bytes(value);
    if (length) {
        *length = mdn_byte_count(value);
    }
    return true;
}

size_t mdn_interp_to_text(mdn_interp *interp, mdn_value value, char *buffer, size_t size) {
    size_t limit = size < SIZE_MAX - MEASURED_PAST_BUFFER ? size + MEASURED_PAST_BUFFER : SIZE_MAX;
    return library_measure(interp, value, false, buffer, size, limit);
}
