/* The same operations for hosts in checked mode, whose references only that mode's layer can read.
 */
#define MDN_CHECKED
#include "table.c" // NOLINT(bugprone-suspicious-include)
