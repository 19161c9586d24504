/* Reads the values of options. */
#include "runtime/options/option.h"

#include "runtime/output/program.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char digits[] = "0123456789";

/* Quantities stay below this, so that sums of a few of them cannot overflow. */
static const double quantity_limit = 0x1p62;

/* Reads digits with an optional fraction, and none of the other forms that strtod knows. Returns
 * what follows, or NULL. */
static const char *read_decimal(const char *text, double *number) {
    const char *end = text + strspn(text, digits);
    if (*end == '.') {
        end += 1 + strspn(end + 1, digits);
    }
    char *parsed_end;
    *number = strtod(text, &parsed_end);
    return end != text && parsed_end == end ? end : NULL;
}

const char *option_flag(const option *self, const char *text, void *field) {
    (void)self;
    (void)text;
    *(bool *)field = true;
    return NULL;
}

const char *option_text(const option *self, const char *text, void *field) {
    (void)self;
    *(const char **)field = text;
    return *text ? NULL : "a value that is not empty";
}

const char *option_number(const option *self, const char *text, void *field) {
    (void)self;
    errno = 0;
    *(uint64_t *)field = strtoull(text, NULL, 10);
    bool valid = *text && !text[strspn(text, digits)] && errno == 0;
    return valid ? NULL : "a whole number from 0 to 2^64 - 1";
}

const char *option_count(const option *self, const char *text, void *field) {
    uint64_t number;
    if (option_number(self, text, &number) || number == 0 || (double)number >= quantity_limit) {
        return "a whole number of at least 1 and below 2^62";
    }
    *(size_t *)field = number;
    return NULL;
}

/* The bytes in a unit such as "", "B", "M", "MB" or "MiB"; 0 if it is none. */
static double size_unit(const char *unit) {
    static const char prefixes[] = "kmgt";
    if (!*unit || strcasecmp(unit, "b") == 0) {
        return 1;
    }
    const char *rest = unit + 1;
    if (*rest && strcasecmp(rest, "b") != 0 && strcasecmp(rest, "ib") != 0) {
        return 0;
    }
    for (size_t power = 0; prefixes[power]; power++) {
        if (strncasecmp(unit, &prefixes[power], 1) == 0) {
            return (double)((uint64_t)1024 << (10 * power));
        }
    }
    return 0;
}

static double duration_unit(const char *unit) {
    static const struct {
        const char *name;
        double nanoseconds;
    } units[] = {{"ns", 1}, {"us", 1e3}, {"µs", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"min", 60e9}};
    for (size_t index = 0; index < sizeof units / sizeof *units; index++) {
        if (strcmp(unit, units[index].name) == 0) {
            return units[index].nanoseconds;
        }
    }
    return 0;
}

/* A number times its unit; 0 if that is malformed or out of range. */
static uint64_t read_quantity(const char *text, double (*unit_of)(const char *)) {
    double number;
    const char *unit = read_decimal(text, &number);
    double quantity = unit ? number * unit_of(unit + (*unit == ' ')) : 0;
    return quantity >= 1 && quantity < quantity_limit ? (uint64_t)llround(quantity) : 0;
}

const char *option_size(const option *self, const char *text, void *field) {
    (void)self;
    size_t bytes = read_quantity(text, size_unit);
    *(size_t *)field = bytes;
    return bytes ? NULL
                 : "a size such as 4096, 64K, 64M, 64MiB or 1.5G (K, M, G and T are powers of "
                   "1024), above 0 and below 2^62";
}

const char *option_duration(const option *self, const char *text, void *field) {
    (void)self;
    uint64_t nanoseconds = read_quantity(text, duration_unit);
    *(uint64_t *)field = nanoseconds;
    return nanoseconds ? NULL
                       : "a duration above 0 such as 500us, 1.5ms or 10s (ns, us, ms, s or min)";
}

const char *option_duration_or_off(const option *self, const char *text, void *field) {
    if (strcmp(text, "off") == 0) {
        *(uint64_t *)field = OPTION_OFF;
        return NULL;
    }
    return option_duration(self, text, field)
               ? "off, or a duration above 0 such as 500us or 1.5ms (ns, us, ms, s or min)"
               : NULL;
}

const char *option_factor(const option *self, const char *text, void *field) {
    (void)self;
    double *factor = field;
    const char *rest = read_decimal(text, factor);
    bool valid = rest && !*rest && *factor > 0 && *factor <= 1e6;
    return valid ? NULL : "a number such as 2 or 1.5, above 0 and at most 1000000";
}

const char *option_choice(const option *self, const char *text, void *field) {
    const char *choice = self->value;
    for (int position = 0; *choice; position++) {
        size_t length = strcspn(choice, "|");
        if (length == strlen(text) && strncmp(choice, text, length) == 0) {
            *(int *)field = position;
            return NULL;
        }
        choice += length + (choice[length] == '|');
    }
    return self->value;
}

static char *spell_choice(const option *self, int position) {
    const char *choice = self->value;
    for (; position > 0; position--) {
        choice += strcspn(choice, "|") + 1;
    }
    return program_format("--%s=%.*s", self->name, (int)strcspn(choice, "|"), choice);
}

char *option_spell(const option *self, const void *field) {
    if (self->read == option_flag) {
        return *(const bool *)field ? program_format("--%s", self->name) : NULL;
    }
    if (self->read == option_choice) {
        return *(const int *)field ? spell_choice(self, *(const int *)field) : NULL;
    }
    bool is_size = self->read == option_size || self->read == option_count;
    uint64_t number = is_size ? *(const size_t *)field : *(const uint64_t *)field;
    bool is_duration = self->read == option_duration || self->read == option_duration_or_off;
    if (is_duration && number == OPTION_OFF) {
        return program_format("--%s=off", self->name);
    }
    const char *unit = is_duration ? "ns" : "";
    return number ? program_format("--%s=%" PRIu64 "%s", self->name, number, unit) : NULL;
}
