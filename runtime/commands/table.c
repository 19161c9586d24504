/* The commands, in the order of the help. */
#include "runtime/command.h"

extern const command run_command;
extern const command eval_command;
extern const command collectors_command;

const command *const command_table[] = {
    &run_command,
    &eval_command,
    &collectors_command,
    NULL,
};
