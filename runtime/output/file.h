/* A file that the user asked for. An earlier file of that name stays until the new one is whole. */
#ifndef RUNTIME_OUTPUT_FILE_H
#define RUNTIME_OUTPUT_FILE_H

#include <stdbool.h>
#include <stdio.h>

typedef struct output {
    const char *path; /* as given; `-` is standard output */
    FILE *stream;
    bool created;      /* no file had this name */
    char *draft;       /* what the stream writes to, if it is to be renamed */
    char *destination; /* the path with its links resolved */
} output;

/* For use before a run: whether each path that is not NULL can be written, and is neither `input`
 * nor another of the paths. Says why if not. `input` may be NULL. */
bool output_check(const char *const *paths, size_t count, const char *input);

/* Where a command's text goes: standard output, unless one of the paths takes that. */
FILE *output_for_text(const char *const *paths, size_t count);

/* Whether writing to the path would replace a file that has contents. */
bool output_would_replace(const char *path);

/* Both say why when they fail. */
bool output_open(output *file, const char *path);
bool output_commit(output *file);

/* Closes the file and leaves an earlier one as it was. */
void output_abandon(output *file);

#endif
