/* Program text, decoded once into UTF-8 with LF line ends, and positions in it. */
#ifndef INTERP_VALUES_SOURCE_H
#define INTERP_VALUES_SOURCE_H

#include <midden/store.h>

typedef struct source {
    const char *name;
    const char *text; /* valid UTF-8, followed by a NUL */
    size_t length;
    bool builtin; /* part of the prelude: errors should point at its caller instead */
    bool
        legacy; /* had bytes that are not UTF-8; each is now U+FFFD, which only comments may hold */
    uint32_t include_depth;

} source;

/* Byte offsets into a source, which lives as long as any code from it. Code that `eval` was given
 * has no source. */
typedef struct source_span {
    const source *source;
    uint32_t start;
    uint32_t end;
} source_span;

typedef struct source_location {
    size_t line;   /* from 1 */
    size_t column; /* from 1, in characters */
    const char *line_text;
    size_t line_length; /* in bytes, without the line end */
} source_location;

/* Where a span with a source starts. Takes time in proportion to the offset. */
source_location source_locate(source_span span);

/* The start of a line that was located before. It starts zeroed. */
typedef struct source_cursor {
    const source *source;
    size_t line;
    uint32_t offset;
} source_cursor;

/* Like source_locate, in time proportional to the distance from the previous span. */
source_location source_locate_near(source_cursor *cursor, source_span span);

/* Decodes the bytes of a file as editors save them. Returns NULL and says why when they are not
 * text. Release the result with free. */
source *source_decode(const char *name, const void *bytes, size_t length, mdn_error *error);

/* Reads and decodes a file; "-" is standard input. */
source *source_read_file(const char *path, mdn_error *error);

#endif
