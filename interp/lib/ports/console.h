/* The standard ports, for a host that talks to the same user as its program. Nothing here raises.
 */
#ifndef INTERP_LIB_PORTS_CONSOLE_H
#define INTERP_LIB_PORTS_CONSOLE_H

#include <midden/interp.h>

/* The next byte of standard input, from the buffer that the program reads too. -1 at the end. */
int console_next_byte(mdn_interp *interp);

/* Ends the line that the program left unfinished on standard output, if that is a terminal. */
void console_fresh_line(mdn_interp *interp);

#endif
