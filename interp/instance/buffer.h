/* Bytes that grow outside the heap, as text or as a stack. Growing may raise, but never collects.
 */
#ifndef INTERP_INSTANCE_BUFFER_H
#define INTERP_INSTANCE_BUFFER_H

#include "failure.h"

typedef struct byte_buffer {
    mdn_interp *interp;
    char *bytes;
    size_t length;
    size_t capacity;
    _Alignas(mdn_value) char small[240]; /* spares most uses the allocator */
} byte_buffer;

void buffer_open(byte_buffer *buffer, mdn_interp *interp);
void buffer_close(void *buffer);
void buffer_grow(byte_buffer *buffer, size_t room);

/* Declares an empty buffer that lasts until the enclosing block is left. */
#define BUFFER(interp, name)                                                                       \
    byte_buffer name;                                                                              \
    buffer_open(&(name), interp);                                                                  \
    DEFER(interp, name##_cleanup, buffer_close, &(name))

/* Makes room after the last byte and returns it. The caller adds what it uses to `length`. */
MDN_INLINE char *buffer_reserve(byte_buffer *buffer, size_t room) {
    if (MDN_UNLIKELY(room > buffer->capacity - buffer->length)) {
        buffer_grow(buffer, room);
    }
    return buffer->bytes + buffer->length;
}

MDN_INLINE void buffer_append(byte_buffer *buffer, const void *bytes, size_t length) {
    memcpy(buffer_reserve(buffer, length), bytes, length);
    buffer->length += length;
}

MDN_INLINE void buffer_append_text(byte_buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

MDN_INLINE void buffer_append_byte(byte_buffer *buffer, char byte) {
    buffer_append(buffer, &byte, 1);
}

/* Appends characters as UTF-8. */
void buffer_append_characters(byte_buffer *buffer, const uint32_t *characters, size_t count);

/* The last `size` bytes. The pointer holds until the buffer grows. */
MDN_INLINE void *buffer_top(byte_buffer *buffer, size_t size) {
    return buffer->bytes + buffer->length - size;
}

#endif
