/* The wording that all formats share. */
#include "runtime/explain/summary.h"

#include "runtime/output/format.h"
#include "runtime/output/program.h"

#include <stdio.h>
#include <stdlib.h>

/* Builds "heading: item, item". */
typedef struct sentence {
    FILE *stream;
    char *text;
    size_t length;
    size_t items;
} sentence;

static void open_sentence(sentence *line, const char *heading) {
    *line = (sentence){0};
    line->stream = program_require(open_memstream(&line->text, &line->length));
    fputs(heading, line->stream);
}

static FILE *next_item(sentence *line) {
    fputs(line->items++ ? ", " : "", line->stream);
    return line->stream;
}

/* `total` counts the items that were not shown too. */
static json_t *close_sentence(sentence *line, size_t total, const char *if_empty) {
    if (total > line->items) {
        size_t more = total - line->items;
        fprintf(next_item(line), line->items > 1 ? "and %zu more" : "%zu not shown", more);
    }
    fputs(line->items ? "" : if_empty, line->stream);
    fclose(line->stream);
    json_t *text = format_string(program_require(line->text));
    free(line->text);
    return text;
}

static size_t number_at(const json_t *object, const char *key) {
    return (size_t)format_lookup(object, key);
}

static json_t *remarks_on(const json_t *cell) {
    sentence line;
    open_sentence(&line, "");
    if (json_object_get(cell, "freed")) {
        fputs("freed", next_item(&line));
    } else if (json_object_get(cell, "unreachable")) {
        fputs("unreachable", next_item(&line));
    }
    if (json_object_get(cell, "count")) {
        fprintf(next_item(&line), "count %zu", number_at(cell, "count"));
    }
    if (json_object_get(cell, "new_count") &&
        number_at(cell, "new_count") != number_at(cell, "count")) {
        fprintf(line.stream, " -> %zu", number_at(cell, "new_count"));
    }
    return close_sentence(&line, 0, "");
}

static json_t *list_roots(const json_t *step) {
    sentence line;
    open_sentence(&line, "roots: ");
    const char *const groups[] = {"globals", "stack"};
    for (size_t group = 0; group < 2; group++) {
        size_t index;
        const json_t *field;
        json_array_foreach(json_object_get(step, groups[group]), index, field) {
            if (json_object_get(field, "target")) {
                fprintf(next_item(&line), "%s (%s)", format_text(field, "value"),
                        format_text(field, "name"));
            }
        }
    }
    return close_sentence(&line, 0, "none");
}

typedef bool cell_test(const json_t *cell);

static bool is_reached(const json_t *cell) {
    return !json_object_get(cell, "unreachable");
}

static bool is_freed(const json_t *cell) {
    return json_object_get(cell, "freed") != NULL;
}

static bool is_moved(const json_t *cell) {
    return json_object_get(cell, "moved") != NULL;
}

static bool is_in_cycle(const json_t *cell) {
    return json_object_get(cell, "in_cycle") != NULL;
}

static bool is_spared(const json_t *cell) {
    return !is_reached(cell) && !is_freed(cell);
}

static json_t *list_cells(const json_t *step, const char *heading, cell_test *test, size_t total) {
    sentence line;
    open_sentence(&line, heading);
    size_t index;
    const json_t *cell;
    json_array_foreach(json_object_get(step, "cells"), index, cell) {
        if (test(cell)) {
            fputs(format_text(cell, "label"), next_item(&line));
        }
        if (test(cell) && test == is_moved) {
            fprintf(line.stream, " from %s to %s", format_text(cell, "place"),
                    format_text(cell, "moved"));
        }
    }
    return close_sentence(&line, total, "nothing");
}

static void add_collection(const json_t *step, json_t *lines) {
    size_t reached = number_at(step, "reachable");
    size_t freed = number_at(step, "freed");
    json_array_append_new(lines, list_roots(step));
    json_array_append_new(lines, list_cells(step, "reached: ", is_reached, reached));
    json_array_append_new(lines, list_cells(step, "freed: ", is_freed, freed));
    if (number_at(step, "objects") > reached + freed) {
        json_array_append_new(lines, list_cells(step, "unreachable, but kept for now: ", is_spared,
                                                number_at(step, "objects") - reached - freed));
    }
    json_array_append_new(lines, list_cells(step, "moved: ", is_moved, number_at(step, "moved")));
}

void summary_add(json_t *step, size_t max_objects) {
    size_t index;
    json_t *cell;
    json_t *cells = json_object_get(step, "cells");
    bool has_cycle = false;
    json_array_foreach(cells, index, cell) {
        has_cycle |= is_in_cycle(cell);
        json_object_set_new(cell, "remarks", remarks_on(cell));
    }
    json_t *lines = format_json("[]");
    if (json_object_get(step, "freed")) {
        add_collection(step, lines);
    }
    if (has_cycle) {
        json_array_append_new(
            lines,
            list_cells(step, "held by a cycle, which counting cannot free: ", is_in_cycle, 0));
    }
    size_t objects = number_at(step, "objects");
    size_t left = objects - number_at(step, "freed");
    sentence line;
    open_sentence(&line, "store: ");
    fprintf(next_item(&line), "%zu%s object%s", left,
            max_objects ? format_label(" of %zu", max_objects).text : "",
            (max_objects ? max_objects : left) == 1 ? "" : "s");
    fprintf(next_item(&line), "%zu reachable", number_at(step, "reachable"));
    if (objects > json_array_size(cells)) {
        fprintf(next_item(&line), "%zu shown", json_array_size(cells));
    }
    json_array_append_new(lines, close_sentence(&line, 0, ""));
    json_object_set_new(step, "summary", lines);
}
