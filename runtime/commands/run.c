/* midden run */
#include "runtime/host/script.h"
#include "runtime/options/command.h"
#include "runtime/options/model.h"

#include <string.h>
#include <strings.h>

static int run(char **arguments);

static const option options[] = {
    {"print", NULL, "print the value of each top-level expression, as for a .bcfae file",
     option_flag, .offset = offsetof(script_settings, print)},
    {0},
};

const command run_command = {
    .name = "run",
    .operands = "FILE [ARG...]",
    .summary = "run a program",
    .details = "Runs the program in FILE, or on standard input if FILE is -. Options come before "
               "FILE; what follows it goes to the program.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options_first = true,
    .groups = {{"Program", options, 0},
               MODEL_GROUPS(offsetof(script_settings, interp)),
               HOST_GROUPS(offsetof(script_settings, host)),
               {NULL, host_html_options, offsetof(script_settings, host)}},
    .run = run,
};

static int run(char **arguments) {
    script_settings settings = {.interp = mdn_interp_defaults()};
    command_parse(&run_command, arguments, &settings);
    const char *extension = strrchr(arguments[0], '.');
    settings.print |= extension && strcasecmp(extension, ".bcfae") == 0;
    settings.interp.command_line = (const char *const *)arguments;
    return script_run(&settings, arguments[0], NULL);
}
