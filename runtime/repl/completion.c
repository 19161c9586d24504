#include "runtime/repl/completion.h"

#include "interp/instance/interp.h"
#include "interp/syntax/front.h"

#include <stdlib.h>
#include <string.h>

static void consider(void *context, const char *name) {
    completions *found = context;
    if (strncmp(name, found->word, found->word_length) == 0) {
        const char **names = reallocarray(found->names, found->count + 1, sizeof *names);
        if (names) {
            names[found->count++] = name;
            found->names = names;
        }
    }
}

static int compare_names(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

completions completion_find(mdn_interp *interp, const char *line, const char *cursor) {
    completions found = {.word = cursor};
    while (found.word > line && !strchr(" \t\n()[]{}'`,@\";", found.word[-1])) {
        found.word--;
    }
    found.word_length = (size_t)(cursor - found.word);
    if (found.word_length > 0) {
        front_each_name(interp->front, consider, &found);
    }
    if (found.count > 1) {
        qsort(found.names, found.count, sizeof *found.names, compare_names);
        size_t last = 0;
        for (size_t index = 1; index < found.count; index++) {
            last += strcmp(found.names[last], found.names[index]) != 0;
            found.names[last] = found.names[index];
        }
        found.count = last + 1;
    }
    return found;
}

size_t completion_common_length(const completions *found) {
    const char *first = found->names[0];
    const char *last = found->names[found->count - 1];
    size_t length = 0;
    while (first[length] && first[length] == last[length]) {
        length++;
    }
    while (length > 0 && (first[length] & 0xc0) == 0x80) {
        length--; /* never part of a character */
    }
    return length;
}

void completion_list(const completions *found, FILE *stream, size_t width) {
    size_t column = 1;
    for (size_t index = 0; index < found->count; index++) {
        size_t needed = strlen(found->names[index]) + 2;
        column = needed > column ? needed : column;
    }
    size_t per_row = width > column ? width / column : 1;
    for (size_t index = 0; index < found->count; index++) {
        fprintf(stream, "%s%-*s", index % per_row == 0 ? "\n" : "", (int)column,
                found->names[index]);
    }
    fputc('\n', stream);
}
