/* Floats as the shortest decimal text that reads back as the same float, whatever the locale. */
#ifndef INTERP_LIB_NUMBERS_FLOAT_TEXT_H
#define INTERP_LIB_NUMBERS_FLOAT_TEXT_H

#include <stddef.h>

enum { FLOAT_TEXT_MAX = 32 };

/* Writes at most FLOAT_TEXT_MAX bytes, a NUL included, and returns the length. Needs
 * exact_has_room. */
size_t float_text_write(double number, char *text);

#endif
