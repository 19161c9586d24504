#include "construct.h"

#include <utf8proc.h>

/* Returns the number of characters, and stores them unless `characters` is NULL. */
static size_t decode(const char *text, size_t length, uint32_t *characters) {
    size_t count = 0;
    for (size_t offset = 0; offset < length; count++) {
        utf8proc_int32_t code = (unsigned char)text[offset];
        utf8proc_ssize_t width = 1;
        if (code >= 0x80) {
            width = utf8proc_iterate((const utf8proc_uint8_t *)text + offset,
                                     (utf8proc_ssize_t)(length - offset), &code);
        }
        if (characters) {
            characters[count] = width > 0 ? (uint32_t)code : 0xfffd;
        }
        offset += width > 0 ? (size_t)width : 1;
    }
    return count;
}

mdn_value make_string_from_utf8(mdn_interp *interp, const char *text, size_t length) {
    mdn_value string = make_string(interp, decode(text, length, NULL));
    decode(text, length, string_characters(string));
    return string;
}

mdn_value make_list(mdn_interp *interp, const mdn_value *items, size_t count) {
    mdn_value list = VALUE_NULL;
    while (count > 0) {
        list = make_pair(interp, items[--count], list);
    }
    return list;
}

mdn_value make_literal_string(mdn_store *store, const char *text, size_t length) {
    size_t bytes = decode(text, length, NULL) * sizeof(uint32_t);
    mdn_value string =
        mdn_store_malloc_unmeasured(store, mdn_shape_of(TYPE_STRING, 0, bytes), NULL);
    if (mdn_is_ref(string)) {
        decode(text, length, string_characters(string));
    }
    return string;
}
