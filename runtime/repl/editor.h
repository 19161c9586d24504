/* Line editing on a terminal, with history and completion of names. libedit is loaded only here,
 * when first needed, so that it costs the other commands nothing at start-up. */
#ifndef RUNTIME_REPL_EDITOR_H
#define RUNTIME_REPL_EDITOR_H

#include <midden/interp.h>

typedef struct line_editor line_editor;

/* Call it once. NULL if libedit is not installed or memory has run out. */
line_editor *editor_open(mdn_interp *interp);

/* The next line with its line end, valid until the next call. NULL at the end of input and when a
 * signal interrupts. */
const char *editor_read(line_editor *editor, const char *prompt);

/* Adds an entry to the history, which ~/.midden_history keeps between sessions. */
void editor_remember(line_editor *editor, const char *entry);

#endif
