#include "source.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { SOURCE_LIMIT = 256 << 20, END_OF_FILE_MARK = 0x1a, REPLACEMENT = 0xfffd, INVALID = -1 };

typedef struct text_decoder {
    const uint8_t *next;
    const uint8_t *end;
    size_t unit_size; /* 1, 2 or 4 bytes: UTF-8, UTF-16 or UTF-32 */
    bool big_endian;
} text_decoder;

__attribute__((format(printf, 3, 4))) static source *refuse(mdn_error *error, mdn_status status,
                                                            const char *format, ...) {
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return NULL;
}

/* Without a byte-order mark, the zero bytes around the first character give the encoding away. */
static text_decoder detect_encoding(const uint8_t *bytes, size_t length) {
    text_decoder decoder = {bytes, bytes + length, 1, false};
    if (length >= 4 && length % 4 == 0 && !(bytes[0] | bytes[1])) {
        decoder.unit_size = 4;
        decoder.big_endian = true;
    } else if (length >= 4 && length % 4 == 0 && !(bytes[2] | bytes[3])) {
        decoder.unit_size = 4;
    } else if (length >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff))) {
        decoder.unit_size = 2;
        decoder.big_endian = true;
    } else if (length >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe))) {
        decoder.unit_size = 2;
    }
    return decoder;
}

static int32_t next_unit(text_decoder *decoder) {
    size_t size = decoder->unit_size;
    if ((size_t)(decoder->end - decoder->next) < size) {
        decoder->next = decoder->end;
        return INVALID;
    }
    uint32_t unit = 0;
    for (size_t index = 0; index < size; index++) {
        unit = unit << 8 | decoder->next[decoder->big_endian ? index : size - 1 - index];
    }
    decoder->next += size;
    return (int32_t)unit;
}

static int32_t next_character(text_decoder *decoder) {
    int32_t character;
    if (decoder->unit_size == 1) {
        utf8proc_ssize_t size =
            utf8proc_iterate(decoder->next, decoder->end - decoder->next, &character);
        decoder->next += size > 0 ? size : 1;
        return size > 0 ? character : INVALID;
    }
    character = next_unit(decoder);
    if (decoder->unit_size == 2 && (character & ~0x3ff) == 0xd800) {
        int32_t low = next_unit(decoder);
        return (low & ~0x3ff) == 0xdc00 ? 0x10000 + ((character & 0x3ff) << 10) + (low & 0x3ff)
                                        : INVALID;
    }
    return utf8proc_codepoint_valid(character) ? character : INVALID;
}

/* Appends the text to `decoded`. Returns what is wrong with it, or NULL. */
static const char *transcode(text_decoder decoder, source *decoded, uint8_t *text) {
    int32_t previous = INVALID;
    while (decoder.next < decoder.end) {
        int32_t character = next_character(&decoder);
        if (character == 0) {
            return "a NUL byte: this is not a text file";
        }
        if (character == INVALID && decoder.unit_size > 1) {
            return "neither UTF-8 nor valid UTF-16 or UTF-32: is this a text file?";
        }
        if (character == INVALID) {
            decoded->legacy = true;
            character = REPLACEMENT;
        }
        bool dropped = (character == '\n' && previous == '\r') ||
                       (character == 0xfeff && decoded->length == 0) ||
                       (character == END_OF_FILE_MARK && decoder.next == decoder.end);
        previous = character;
        if (!dropped) {
            character = character == '\r' ? '\n' : character;
            decoded->length += (size_t)utf8proc_encode_char(character, text + decoded->length);
        }
    }
    return NULL;
}

/* A byte outside ASCII may become three. No wider unit grows by more than half. */
static size_t room_for(const uint8_t *bytes, size_t length, size_t unit_size) {
    size_t room = unit_size == 1 ? length : length + length / 2;
    for (size_t index = 0; unit_size == 1 && index < length; index++) {
        room += bytes[index] >= 0x80 ? 2 : 0;
    }
    return room + 1;
}

source *source_decode(const char *name, const void *bytes, size_t length, mdn_error *error) {
    if (length > SOURCE_LIMIT) {
        return refuse(error, MDN_ERROR_USAGE, "%s: a source file may hold at most %d MiB", name,
                      SOURCE_LIMIT >> 20);
    }
    text_decoder decoder = detect_encoding(length ? bytes : "", length);
    size_t name_size = strlen(name) + 1;
    source *decoded =
        malloc(sizeof(source) + name_size + room_for(bytes, length, decoder.unit_size));
    if (!decoded) {
        return refuse(error, MDN_ERROR_MEMORY, "%s: out of memory", name);
    }
    char *text = (char *)(decoded + 1) + name_size;
    *decoded = (source){.name = memcpy(decoded + 1, name, name_size), .text = text};
    const char *fault = transcode(decoder, decoded, (uint8_t *)text);
    text[decoded->length] = '\0';
    if (fault) {
        source_location place = source_locate((source_span){decoded, (uint32_t)decoded->length, 0});
        free(decoded);
        return refuse(error, MDN_ERROR_USAGE, "%s:%zu:%zu: %s", name, place.line, place.column,
                      fault);
    }
    return decoded;
}

static source *read_stream(FILE *stream, const char *name, mdn_error *error) {
    char *bytes = NULL;
    size_t length = 0;
    size_t capacity = 0;
    while (length == capacity && length <= SOURCE_LIMIT) {
        capacity = capacity == SOURCE_LIMIT ? capacity + 1 : capacity ? 2 * capacity : 16384;
        char *larger = realloc(bytes, capacity);
        if (!larger) {
            free(bytes);
            return refuse(error, MDN_ERROR_MEMORY, "%s: out of memory", name);
        }
        bytes = larger;
        length += fread(bytes + length, 1, capacity - length, stream);
    }
    source *decoded = ferror(stream) ? refuse(error, MDN_ERROR_USAGE, "cannot read %s: %m", name)
                                     : source_decode(name, bytes, length, error);
    free(bytes);
    return decoded;
}

source *source_read_file(const char *path, mdn_error *error) {
    if (strcmp(path, "-") == 0) {
        return read_stream(stdin, "<stdin>", error);
    }
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        return refuse(error, errno == ENOMEM ? MDN_ERROR_MEMORY : MDN_ERROR_USAGE,
                      "cannot read %s: %m", path);
    }
    source *decoded = read_stream(stream, path, error);
    (void)fclose(stream);
    return decoded;
}

source_location source_locate(source_span span) {
    return source_locate_near(&(source_cursor){0}, span);
}

source_location source_locate_near(source_cursor *cursor, source_span span) {
    const char *text = span.source->text;
    const char *place = text + span.start;
    if (cursor->source != span.source || cursor->offset > span.start) {
        *cursor = (source_cursor){span.source, 1, 0};
    }
    source_location location = {cursor->line, .column = 1, .line_text = text + cursor->offset};
    const char *line_end;
    while ((line_end = memchr(location.line_text, '\n', (size_t)(place - location.line_text)))) {
        location.line++;
        location.line_text = line_end + 1;
    }
    for (const char *byte = location.line_text; byte < place; byte++) {
        location.column += (*byte & 0xc0) != 0x80;
    }
    location.line_length = strcspn(location.line_text, "\n");
    *cursor = (source_cursor){span.source, location.line, (uint32_t)(location.line_text - text)};
    return location;
}
