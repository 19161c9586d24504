/* Options are rows of tables, from which both the parser and the help are driven. */
#ifndef RUNTIME_OPTIONS_OPTION_H
#define RUNTIME_OPTIONS_OPTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct option option;

/* Stores the value of `text` in `field`. Returns NULL, or a description of what it accepts. */
typedef const char *option_reader(const option *self, const char *text, void *field);

/* A table of these ends with an empty row. */
struct option {
    const char *name;  /* without the dashes */
    const char *value; /* its name in the help; NULL for a flag */
    const char *help;
    option_reader *read;
    size_t offset;       /* of the field in the table's struct */
    const char *implied; /* makes the value optional: this stands in when there is none */
};

/* A table, and where its struct lies within a command's settings. */
typedef struct option_group {
    const char *title;
    const option *options;
    size_t offset;
} option_group;

#define OPTION_OFF UINT64_MAX

/* Each with the type of its field. */
option_reader option_flag;            /* bool */
option_reader option_text;            /* const char *, not empty */
option_reader option_number;          /* uint64_t */
option_reader option_count;           /* size_t, at least 1 */
option_reader option_size;            /* size_t, in bytes, at least 1 */
option_reader option_duration;        /* uint64_t, in nanoseconds, at least 1 */
option_reader option_duration_or_off; /* the same, or OPTION_OFF for "off" */
option_reader option_factor;          /* double, above 0 */
option_reader option_choice; /* an enum: the position of the text in a `value` like "a|b|c" */

/* The argument that gives `field` its value, for the caller to free; NULL if the field is zero. For
 * the readers above, except option_text and option_factor. */
char *option_spell(const option *self, const void *field);

#endif
