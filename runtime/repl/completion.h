/* Finds the names that a word could become. */
#ifndef RUNTIME_REPL_COMPLETION_H
#define RUNTIME_REPL_COMPLETION_H

#include <midden/interp.h>
#include <stdio.h>

/* The names are sorted and distinct. Release the array, but not the names, with free. */
typedef struct completions {
    const char *word;
    size_t word_length;
    const char **names;
    size_t count;
} completions;

/* For the word that ends at `cursor` in `line`. None if there is no word. */
completions completion_find(mdn_interp *interp, const char *line, const char *cursor);

/* The length of the start that all the names share. */
size_t completion_common_length(const completions *found);

void completion_list(const completions *found, FILE *stream, size_t width);

#endif
