#include "runtime/commands/table.h"

extern const command run_command;
extern const command eval_command;
extern const command repl_command;
extern const command collectors_command;
extern const command stress_command;
extern const command check_command;
extern const command compare_command;
extern const command minheap_command;
extern const command explain_command;

const command *const command_table[] = {
    &run_command,   &eval_command,    &repl_command,    &collectors_command, &stress_command,
    &check_command, &compare_command, &minheap_command, &explain_command,    NULL,
};
