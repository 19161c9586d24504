#include "runtime/output/format.h"

#include "runtime/output/file.h"
#include "runtime/output/program.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

short_text format_label(const char *format, ...) {
    short_text result;
    va_list values;
    va_start(values, format);
    vsnprintf(result.text, sizeof result.text, format, values);
    va_end(values);
    return result;
}

/* Three significant digits in the largest unit that fits. */
static short_text format_scaled(double quantity, double step, const char *const *units) {
    size_t unit = 0;
    for (; quantity >= step - 0.5 && units[unit + 1]; unit++) {
        quantity /= step;
    }
    int decimals = unit == 0 ? 0 : (quantity < 99.95) + (quantity < 9.995);
    return format_label("%.*f %s", decimals, quantity, units[unit]);
}

short_text format_bytes(double bytes) {
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", NULL};
    return format_scaled(bytes, 1024, units);
}

short_text format_duration(double nanoseconds) {
    static const char *const units[] = {"ns", "us", "ms", "s", NULL};
    return format_scaled(nanoseconds, 1000, units);
}

short_text format_share(double part, double whole) {
    return format_label("%.1f%%", whole > 0 ? 100 * part / whole : 0);
}

short_text format_count(double count) {
    short_text digits = format_label("%.0f", count);
    short_text result = {""};
    size_t length = strlen(digits.text);
    for (size_t from = 0, to = 0; from < length && to + 2 < sizeof result.text; from++) {
        if (from > 0 && (length - from) % 3 == 0) {
            result.text[to++] = ',';
        }
        result.text[to++] = digits.text[from];
    }
    return result;
}

json_t *format_json(const char *format, ...) {
    va_list values;
    va_start(values, format);
    json_t *packed = json_vpack_ex(NULL, 0, format, values);
    va_end(values);
    return program_require(packed);
}

json_t *format_integer(uint64_t number) {
    return program_require(json_integer((json_int_t)number));
}

/* Controls would be invisible or end a C string, and XML has no place for the last two. */
static bool is_unprintable(int32_t code) {
    return (code < ' ' && code != '\n' && code != '\t') || (code >= 0x7f && code < 0xa0) ||
           code == 0xfffe || code == 0xffff;
}

static json_t *repair(const char *text, size_t length, bool escapes) {
    char *repaired;
    size_t repaired_length;
    FILE *stream = program_require(open_memstream(&repaired, &repaired_length));
    for (const char *end = text + length; text < end;) {
        int32_t code;
        utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)text, end - text, &code);
        if (size < 0) {
            fputc('?', stream);
        } else if (escapes && is_unprintable(code)) {
            fprintf(stream, "\\x%x;", (unsigned)code);
        } else {
            fwrite(text, 1, (size_t)size, stream);
        }
        text += size < 0 ? 1 : size;
    }
    fclose(stream);
    json_t *string = json_stringn(program_require(repaired), repaired_length);
    free(repaired);
    return program_require(string);
}

json_t *format_string(const char *text) {
    json_t *string = json_string(text);
    return string ? string : repair(text, strlen(text), false);
}

json_t *format_visible_bytes(const char *text, size_t length) {
    return repair(text, length, true);
}

json_t *format_visible(const char *text) {
    return format_visible_bytes(text, strlen(text));
}

double format_lookup(const json_t *object, const char *path) {
    size_t length = strcspn(path, ".");
    const json_t *member = json_object_get(object, format_label("%.*s", (int)length, path).text);
    return path[length] ? format_lookup(member, path + length + 1) : json_number_value(member);
}

const char *format_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

bool format_save_json(const json_t *value, const char *path) {
    output file;
    if (!output_open(&file, path)) {
        return false;
    }
    json_dumpf(value, file.stream, FORMAT_JSON_FLAGS | JSON_INDENT(2));
    fputc('\n', file.stream);
    return output_commit(&file);
}
