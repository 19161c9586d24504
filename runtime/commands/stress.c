/* midden stress */
#include "runtime/host/host.h"
#include "runtime/host/workloads.h"
#include "runtime/options/command.h"
#include "runtime/output/program.h"

typedef struct stress_settings {
    host_settings host;
    workload_settings size;
} stress_settings;

static int run(char **arguments);

const command stress_command = {
    .name = "stress",
    .operands = "[WORKLOAD]",
    .summary = "run a built-in C workload, or list them",
    .details = "Runs a workload that is written in C on the Store and checks its own result. "
               "Without WORKLOAD, lists them with their peak live sizes.",
    .most_operands = 1,
    .groups = {{"Workload", workloads_options, offsetof(stress_settings, size)},
               {NULL, host_roots_options, offsetof(stress_settings, host)},
               HOST_GROUPS(offsetof(stress_settings, host)),
               {NULL, host_html_options, offsetof(stress_settings, host)}},
    .run = run,
};

static int list_workloads(workload_settings size) {
    for (size_t index = 0; workload_at(index); index++) {
        const workload *entry = workload_at(index);
        printf("%-14s%9s  %s\n", entry->name,
               format_bytes((double)(size.threads * entry->peak_live_bytes(size.scale))).text,
               entry->summary);
    }
    return MDN_OK;
}

static int run_workload(const workload *chosen, const stress_settings *settings) {
    host runner;
    int code = host_open(&runner, &settings->host, chosen->name);
    if (code != MDN_OK) {
        return code;
    }
    workload_result result;
    workload_settings size = settings->size;
    size.hides_frames = host_store_options(&settings->host).conservative;
    mdn_status status = workload_run(chosen, runner.store, size, stdout, &result);
    if (status != MDN_OK) {
        program_fail((int)status, "%s", result.error.message);
    } else if (result.slowest_step_ns > 0) {
        fflush(stdout);
        fprintf(stderr, "slowest step   %s, by the workload's own clock\n",
                format_duration((double)result.slowest_step_ns).text);
    }
    runner.slowest_step_ns = result.slowest_step_ns;
    code = host_report(&runner, status);
    host_close(&runner);
    return code;
}

static int run(char **arguments) {
    stress_settings settings = {.size = {.scale = 1, .threads = 1}};
    if (command_parse(&stress_command, arguments, &settings) == 0) {
        return list_workloads(settings.size);
    }
    const workload *chosen = workload_find(arguments[0]);
    if (!chosen) {
        command_refuse(&stress_command, "unknown workload '%s'; the choices are %s", arguments[0],
                       workloads_names());
    }
    return run_workload(chosen, &settings);
}
