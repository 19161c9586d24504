/* The commands, in the order of the help. */
#ifndef RUNTIME_COMMANDS_TABLE_H
#define RUNTIME_COMMANDS_TABLE_H

#include "runtime/options/command.h"

/* Ends with NULL. */
extern const command *const command_table[];

#endif
