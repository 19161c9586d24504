/* Scripts as text: the listing that a person reads, and the replay file. */
#ifndef STRESS_CHECK_REPLAY_H
#define STRESS_CHECK_REPLAY_H

#include "stress/check/journal.h"

#include <stdio.h>

/* Prints the options and the last `most` operations with what each did, then the failure. */
void replay_print_failure(FILE *stream, const check_journal *journal, size_t most);

void replay_write(FILE *stream, const check_journal *journal);

/* Sets the journal's script and the options that the file names. Returns false and says why,
 * starting with the line number, if the file is not a replay file of a known version. */
bool replay_read(FILE *stream, check_journal *journal, mdn_error *error);

#endif
