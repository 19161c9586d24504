/* What the general categories, which are all that utf8proc knows, leave out of four properties. */
#ifndef INTERP_VALUES_UNICODE_PROPERTIES_H
#define INTERP_VALUES_UNICODE_PROPERTIES_H

#include <stdbool.h>
#include <stdint.h>

bool unicode_is_other_lower_case(uint32_t code);
bool unicode_is_other_upper_case(uint32_t code);
bool unicode_is_other_alphabetic(uint32_t code);
bool unicode_is_other_case_ignorable(uint32_t code);

#endif
