/* One graph, with a cluster for each step, so that any output format of Graphviz holds them all. */
#include "runtime/explain/render.h"
#include "runtime/output/format.h"

#include <string.h>

/* Graphviz refuses a run of more than 16 KiB of text, so long lines are broken. */
enum { LINE_CHARACTERS = 160 };

/* `text` has been through format_visible. Graphviz reads a backslash as an escape even in its
 * HTML-like labels. */
static void print_escaped(FILE *out, const char *text) {
    for (size_t column = 0; *text; text++) {
        bool starts_character = (*text & 0xc0) != 0x80;
        if (*text == '\n' || (starts_character && column == LINE_CHARACTERS)) {
            fputs("<br align=\"left\"/>", out);
            column = 0;
        }
        if (*text == '\n') {
            continue;
        }
        column += starts_character;
        if (*text == '\\') {
            fputs("\\\\", out);
        } else if (strchr("<>&\"]", *text)) {
            fprintf(out, "&#%d;", *text);
        } else {
            fputc(*text == '\t' ? ' ' : *text, out);
        }
    }
}

static void print_row(FILE *out, const char *attributes, const char *const *parts) {
    fprintf(out, "<tr><td align=\"left\"%s>", attributes);
    for (; *parts; parts++) {
        print_escaped(out, *parts);
    }
    fputs("</td></tr>", out);
}

#define PARTS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *colour_of(const json_t *cell) {
    static const char *const colours[][2] = {
        {"frame", "#dbeafe"}, {"closure", "#dcfce7"}, {"thunk", "#f3e8ff"}, {"roots", "#e5e7eb"}};
    for (size_t index = 0; index < sizeof colours / sizeof *colours; index++) {
        if (strcmp(format_text(cell, "kind"), colours[index][0]) == 0) {
            return colours[index][1];
        }
    }
    return "#cffafe";
}

static void print_node(FILE *out, size_t step, const json_t *cell, const json_t *fields) {
    const char *label = format_text(cell, "label");
    const char *ink = json_object_get(cell, "freed")         ? "#b91c1c"
                      : json_object_get(cell, "unreachable") ? "#6b7280"
                                                             : "black";
    fprintf(out,
            "    \"%zu %s\" [color=\"%s\", fontcolor=\"%s\", label=<<table border=\"0\" "
            "cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\">",
            step, label, ink, ink);
    print_row(out, format_label(" bgcolor=\"%s\"", colour_of(cell)).text,
              PARTS(label, " ", format_text(cell, "title")));
    size_t index;
    const json_t *field;
    json_array_foreach(fields, index, field) {
        const char *name = format_text(field, "name");
        const char *frame = format_text(field, "in");
        print_row(out, format_label(" port=\"%zu\"", index).text,
                  PARTS(*frame ? "uses " : "", name, *name ? " = " : "",
                        format_text(field, "value"), *frame ? " in " : "", frame));
    }
    const char *const notes[] = {format_text(cell, "code"), format_text(cell, "remarks")};
    for (index = 0; index < 2; index++) {
        if (*notes[index]) {
            print_row(out, "", PARTS(notes[index]));
        }
    }
    fputs("</table>>];\n", out);
}

static bool is_drawn(const json_t *step, const char *label) {
    size_t index;
    const json_t *cell;
    json_array_foreach(json_object_get(step, "cells"), index, cell) {
        if (strcmp(format_text(cell, "label"), label) == 0) {
            return true;
        }
    }
    return strcmp(label, "global") == 0;
}

static void print_cell(FILE *out, const json_t *step, const json_t *cell) {
    size_t number = (size_t)format_lookup(step, "number");
    json_t *link = json_object_get(cell, "link");
    json_t *fields = link ? format_json("[O]", link) : format_json("[]");
    json_array_extend(fields, json_object_get(cell, "fields"));
    json_array_extend(fields, json_object_get(cell, "uses"));
    print_node(out, number, cell, fields);
    size_t index;
    const json_t *field;
    json_array_foreach(fields, index, field) {
        const char *target = format_text(field, "target");
        if (!json_object_get(field, "in") && is_drawn(step, target)) {
            fprintf(out, "    \"%zu %s\":%zu -> \"%zu %s\"%s;\n", number,
                    format_text(cell, "label"), index, number, target,
                    field == link ? " [style=dashed]" : "");
        }
    }
    json_decref(fields);
}

static void print_roots(FILE *out, const json_t *step, const char *label, const char *title,
                        json_t *fields) {
    json_t *cell = format_json("{s:s,s:s,s:s,s:O}", "label", label, "title", title, "kind", "roots",
                               "fields", fields);
    print_cell(out, step, cell);
    json_decref(cell);
}

static void print_step(FILE *out, const json_t *step) {
    size_t number = (size_t)format_lookup(step, "number");
    fprintf(out, "  subgraph cluster_%zu {\n    label=<<table border=\"0\" cellspacing=\"0\">",
            number);
    print_row(out, "", PARTS(format_label("Step %zu: ", number).text, format_text(step, "title")));
    const char *const extras[] = {"printed", "value"};
    for (size_t index = 0; index < 2; index++) {
        if (*format_text(step, extras[index])) {
            print_row(out, "", PARTS(extras[index], ": ", format_text(step, extras[index])));
        }
    }
    size_t index;
    const json_t *item;
    json_array_foreach(json_object_get(step, "summary"), index, item) {
        print_row(out, "", PARTS(json_string_value(item)));
    }
    fputs("</table>>;\n", out);
    print_roots(out, step, "global", "frame", json_object_get(step, "globals"));
    if (json_array_size(json_object_get(step, "stack"))) {
        print_roots(out, step, "stack", "of roots", json_object_get(step, "stack"));
    }
    json_array_foreach(json_object_get(step, "cells"), index, item) {
        print_cell(out, step, item);
    }
    fputs("  }\n", out);
}

static void print_note(FILE *out, const char *name, const char *text) {
    fprintf(out, "  %s [label=<<table border=\"0\">", name);
    print_row(out, "", PARTS(text));
    fputs("</table>>];\n", out);
}

static void print_heading(FILE *out, const char *heading) {
    fputs("digraph explain {\n"
          "  graph [packmode=\"array_il1\", nodesep=0.5, labeljust=l, fontname=\"Helvetica\"];\n"
          "  node [shape=plain, fontname=\"Helvetica\", fontsize=11];\n",
          out);
    print_note(out, "heading", heading);
}

static void print_ending(FILE *out, const char *cut) {
    if (cut) {
        print_note(out, "cut", cut);
    }
    fputs("}\n", out);
}

const story_format dot_format = {print_heading, print_step, print_ending};
