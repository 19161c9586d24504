/* Quantities as people read them, and the JSON that reports are made of. */
#ifndef RUNTIME_OUTPUT_FORMAT_H
#define RUNTIME_OUTPUT_FORMAT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* The version of every file that the reports write. */
enum { FORMAT_VERSION = 1 };

/* Returned by value, so that `format_bytes(n).text` can be an argument. */
typedef struct short_text {
    char text[48];
} short_text;

short_text format_label(const char *format, ...) __attribute__((format(printf, 1, 2)));
short_text format_bytes(double bytes);
short_text format_duration(double nanoseconds);
short_text format_share(double part, double whole);
short_text format_count(double count);

/* As json_pack, but it cannot fail. */
json_t *format_json(const char *format, ...);

json_t *format_integer(uint64_t number);

/* Bytes that are not UTF-8 become question marks. */
json_t *format_string(const char *text);

/* The same for text that is to be shown: characters that cannot be, NUL among them, are spelled as
 * the language spells them, such as `\x0;`. Line feeds and tabs stay. */
json_t *format_visible(const char *text);
json_t *format_visible_bytes(const char *text, size_t length);

/* The number at a path of keys such as "pauses.max_ns"; 0 if there is none. */
double format_lookup(const json_t *object, const char *path);

/* The string under a key; empty if there is none. */
const char *format_text(const json_t *object, const char *key);

/* Says why when it fails. */
bool format_save_json(const json_t *value, const char *path);

enum { FORMAT_JSON_FLAGS = JSON_REAL_PRECISION(6) };

#endif
