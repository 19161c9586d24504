/* midden eval */
#include "runtime/host/script.h"
#include "runtime/options/command.h"
#include "runtime/options/model.h"

static int run(char **arguments);

const command eval_command = {
    .name = "eval",
    .operands = "EXPR",
    .summary = "print the value of an expression",
    .details = "Evaluates EXPR and prints its value. EXPR may hold several forms; definitions and "
               "unspecified values print nothing.",
    .least_operands = 1,
    .most_operands = 1,
    .groups = {MODEL_GROUPS(offsetof(script_settings, interp)),
               HOST_GROUPS(offsetof(script_settings, host))},
    .run = run,
};

static int run(char **arguments) {
    static const char *const command_line[] = {"midden", NULL};
    script_settings settings = {.interp = mdn_interp_defaults(), .print = true};
    command_parse(&eval_command, arguments, &settings);
    settings.interp.command_line = command_line;
    return script_run(&settings, "<eval>", arguments[0]);
}
