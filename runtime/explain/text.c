#include "runtime/explain/render.h"
#include "runtime/output/format.h"

#include <string.h>

enum { WRAP_COLUMN = 88, INDENT = 10 };

static void print_fields(FILE *out, int column, const char *before, const json_t *fields) {
    size_t index;
    const json_t *field;
    json_array_foreach(fields, index, field) {
        const char *name = format_text(field, "name");
        const char *value = format_text(field, "value");
        const char *frame = format_text(field, "in");
        column += fprintf(out, "%s", index ? "," : before);
        if (index && (size_t)column + strlen(name) + strlen(value) > WRAP_COLUMN) {
            column = fprintf(out, "\n%*s", INDENT, "");
        } else if (index) {
            column += fprintf(out, " ");
        }
        column += fprintf(out, "%s%s%s%s%s", name, *name ? " = " : "", value, *frame ? " in " : "",
                          frame);
    }
}

static void print_cell(FILE *out, const json_t *cell) {
    int column = fprintf(out, "  %-*s%s", INDENT - 2, format_text(cell, "label"),
                         format_text(cell, "title"));
    const json_t *link = json_object_get(cell, "link");
    if (link) {
        column += fprintf(out, ", %s %s", format_text(link, "name"), format_text(link, "value"));
    }
    print_fields(out, column, ": ", json_object_get(cell, "fields"));
    print_fields(out, column, ", uses ", json_object_get(cell, "uses"));
    const char *remarks = format_text(cell, "remarks");
    fprintf(out, *remarks ? "  [%s]\n" : "%s\n", remarks);
    if (*format_text(cell, "code")) {
        fprintf(out, "%*s%s\n", INDENT + 2, "", format_text(cell, "code"));
    }
}

static void print_step(FILE *out, const json_t *step) {
    fprintf(out, "\nStep %.0f", format_lookup(step, "number"));
    if (json_object_get(step, "line")) {
        bool elsewhere = !json_object_get(step, "start");
        fprintf(out, ", line %.0f%s%s", format_lookup(step, "line"), elsewhere ? " of " : "",
                elsewhere ? format_text(step, "file") : "");
    }
    fprintf(out, ": %s\n", format_text(step, "title"));
    for (const char *printed = format_text(step, "printed"); *printed;) {
        int length = (int)strcspn(printed, "\n");
        fprintf(out, "  printed%s%.*s\n", length ? " " : "", length, printed);
        printed += length + (printed[length] == '\n');
    }
    if (json_object_get(step, "value")) {
        fprintf(out, "  value   %s\n", format_text(step, "value"));
    }
    const char *const groups[][2] = {{"globals", "  global  "}, {"stack", "  stack   "}};
    for (size_t group = 0; group < 2; group++) {
        const json_t *fields = json_object_get(step, groups[group][0]);
        print_fields(out, 0, groups[group][1], fields);
        fputs(json_array_size(fields) ? "\n" : "", out);
    }
    size_t index;
    const json_t *item;
    json_array_foreach(json_object_get(step, "cells"), index, item) {
        print_cell(out, item);
    }
    json_array_foreach(json_object_get(step, "summary"), index, item) {
        fprintf(out, "  %s\n", json_string_value(item));
    }
}

static void print_heading(FILE *out, const char *heading) {
    fprintf(out, "%s\n", heading);
}

static void print_ending(FILE *out, const char *cut) {
    if (cut) {
        fprintf(out, "\n%s\n", cut);
    }
}

const story_format text_format = {print_heading, print_step, print_ending};
