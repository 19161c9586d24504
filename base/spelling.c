#include "spelling.h"

enum { TYPED_MAX = 64, DISTANCE_MAX = 2 };

static size_t least(size_t left, size_t right) {
    return left < right ? left : right;
}

/* Keeps the three latest rows of the usual table. */
static size_t edit_distance(const char *typed, size_t width, const char *word, size_t height) {
    size_t rows[3][TYPED_MAX + 1] = {0};
    for (size_t row = 0; row <= height; row++) {
        size_t *now = rows[row % 3];
        const size_t *above = rows[(row + 2) % 3];
        now[0] = row;
        for (size_t column = 1; column <= width; column++) {
            now[column] = now[column - 1] + 1;
            if (row > 0) {
                size_t changed = above[column - 1] + (typed[column - 1] != word[row - 1]);
                now[column] = least(now[column], least(changed, above[column] + 1));
            }
            if (row > 1 && column > 1 && typed[column - 1] == word[row - 2] &&
                typed[column - 2] == word[row - 1]) {
                now[column] = least(now[column], rows[(row + 1) % 3][column - 2] + 1);
            }
        }
    }
    return rows[height % 3][width];
}

void spelling_consider(spelling_guess *guess, const char *word, size_t length) {
    if (guess->typed_length > TYPED_MAX || length > guess->typed_length + DISTANCE_MAX) {
        return;
    }
    size_t distance = edit_distance(guess->typed, guess->typed_length, word, length);
    if (distance <= DISTANCE_MAX && distance < guess->typed_length &&
        (!guess->word || distance < guess->distance)) {
        *guess = (spelling_guess){guess->typed, guess->typed_length, word, length, distance};
    }
}
