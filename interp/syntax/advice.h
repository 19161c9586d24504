/* What to tell the user about a name that is unbound. */
#ifndef INTERP_SYNTAX_ADVICE_H
#define INTERP_SYNTAX_ADVICE_H

#include "front.h"

/* Puts into `text` the library or language that has the name, and a near name; or nothing. `span`
 * is where it was used, and may have no source. Allocates nothing. */
void advice_for_unbound(struct mdn_interp *interp, const char *name, source_span span, char *text,
                        size_t size);

#endif
