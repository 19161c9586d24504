/* Finds the known word that a mistyped one was meant to be. */
#ifndef BASE_SPELLING_H
#define BASE_SPELLING_H

#include <stddef.h>

/* Starts zeroed but for what was typed. */
typedef struct spelling_guess {
    const char *typed;
    size_t typed_length;
    const char *word; /* the nearest so far, or NULL if none is near */
    size_t length;
    size_t distance;
} spelling_guess;

/* A word is near if at most two characters, and not all, must be added, dropped, changed or
 * swapped. Neither text need end in a NUL. */
void spelling_consider(spelling_guess *guess, const char *word, size_t length);

#endif
