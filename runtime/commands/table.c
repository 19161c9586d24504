/* The commands, in the order of the help. */
#include "runtime/command.h"

extern const command collectors_command;

const command *const command_table[] = {
    &collectors_command,
    NULL,
};
