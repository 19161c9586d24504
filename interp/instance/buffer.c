#include "buffer.h"

#include "interp/values/unicode.h"

#include <stdlib.h>

void buffer_open(byte_buffer *buffer, mdn_interp *interp) {
    buffer->interp = interp;
    buffer->bytes = buffer->small;
    buffer->length = 0;
    buffer->capacity = sizeof buffer->small;
}

void buffer_close(void *buffer) {
    byte_buffer *closing = buffer;
    if (closing->bytes != closing->small) {
        free(closing->bytes);
    }
}

void buffer_grow(byte_buffer *buffer, size_t room) {
    bool was_small = buffer->bytes == buffer->small;
    size_t capacity = 2 * buffer->length + room;
    char *bytes = realloc(was_small ? NULL : buffer->bytes, capacity);
    if (!bytes) {
        fail_memory(buffer->interp);
    }
    buffer->bytes = was_small ? memcpy(bytes, buffer->small, buffer->length) : bytes;
    buffer->capacity = capacity;
}

void buffer_append_characters(byte_buffer *buffer, const uint32_t *characters, size_t count) {
    char *end = buffer_reserve(buffer, count * UNICODE_UTF8_MAX);
    for (size_t index = 0; index < count; index++) {
        end += unicode_encode(characters[index], end);
    }
    buffer->length = (size_t)(end - buffer->bytes);
}
