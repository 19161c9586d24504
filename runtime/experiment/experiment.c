#include "runtime/experiment/experiment.h"

#include "runtime/output/program.h"
#include "runtime/report/page.h"

#include <errno.h>
#include <midden/collector.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const uint64_t first_timeout_ns = 600 * SECOND_NS;
static const uint64_t least_timeout_ns = 5 * SECOND_NS;

enum { TIMEOUT_FACTOR = 50, OPTIONS_MAX = 32 };

/* Cuts the argument at its commas, in place. */
static const char *read_collectors(const option *self, const char *text, void *field) {
    (void)self;
    collector_list *list = field;
    size_t commas = 0;
    for (const char *comma = text; (comma = strchr(comma, ',')); comma++) {
        commas++;
    }
    if (!*text || *text == ',' || text[strlen(text) - 1] == ',' || strstr(text, ",,") ||
        list->count + commas >= EXPERIMENT_LIST_MAX) {
        return "up to 16 collectors or plug-ins with commas between them";
    }
    for (char *rest = (char *)text; rest;) {
        const char *name = strsep(&rest, ",");
        size_t index = 0;
        while (index < list->count && strcmp(list->names[index], name) != 0) {
            index++;
        }
        list->names[index] = name;
        list->count += index == list->count;
    }
    return NULL;
}

const option experiment_options[] = {
    {"gc", "NAME|PATH,...", "the collectors and plug-ins to try (default: all built-in ones)",
     read_collectors, .offset = offsetof(experiment_settings, collectors)},
    {"timeout", "DURATION",
     "give up on a run after this long (default: 50 times the fastest run and at least 5s; 10min "
     "until one has finished)",
     option_duration, .offset = offsetof(experiment_settings, timeout_ns)},
    {"json", "FILE", "write the results as JSON", option_text,
     .offset = offsetof(experiment_settings, json)},
    {0},
};

static void find_target(experiment *self, const command *caller) {
    const char *target = self->operands[0];
    struct stat status;
    bool exists = stat(target, &status) == 0;
    self->workload = exists && S_ISREG(status.st_mode) ? NULL : workload_find(target);
    if (self->workload && self->operands[1]) {
        command_refuse(caller, "a workload takes no arguments, but got '%s'", self->operands[1]);
    }
    const mdn_interp_options *language = &self->settings->script.interp;
    if (self->workload && (language->engine || language->scope || language->strategy)) {
        command_refuse(caller, "'%s' is a workload in C, which has no engine, scope or strategy",
                       target);
    }
    if (self->workload) {
        return;
    }
    if (strcmp(target, "-") != 0) {
        if (access(target, R_OK) != 0) {
            command_refuse(caller, "cannot read '%s': %s; nor is it one of the workloads %s",
                           target, strerror(errno), workloads_names());
        }
        if (exists && !S_ISREG(status.st_mode)) {
            command_refuse(caller, "'%s' is not a regular file", target);
        }
    } else if (isatty(STDIN_FILENO)) {
        command_refuse(caller, "standard input is a terminal, so it cannot hold the program");
    }
    const char *for_workloads = self->settings->size.scale > 0      ? "scale"
                                : self->settings->size.threads > 0  ? "threads"
                                : self->settings->script.host.roots ? "roots"
                                                                    : NULL;
    if (for_workloads) {
        command_refuse(caller, "--%s is for workloads, and '%s' is a program", for_workloads,
                       target);
    }
}

/* In a child, so that a plug-in's crash stays a result. */
static void check_collector(const char *name) {
    char *choice = program_format("--gc=%s", name);
    char *arguments[] = {"midden", "eval", choice, "0", NULL};
    child_result result = child_run(arguments, NULL, least_timeout_ns);
    bool refused =
        WIFEXITED(result.wait_status) && WEXITSTATUS(result.wait_status) == MDN_ERROR_USAGE;
    if (refused) {
        fputs(result.errors.bytes, stderr);
    }
    child_result_destroy(&result);
    free(choice);
    if (refused) {
        exit(MDN_ERROR_USAGE);
    }
}

void experiment_open(experiment *self, const command *caller, const experiment_settings *settings,
                     char **operands) {
    *self = (experiment){.settings = settings,
                         .collectors = settings->collectors,
                         .operands = operands,
                         .input.ended = isatty(STDIN_FILENO)};
    find_target(self, caller);
    collector_list *list = &self->collectors;
    for (size_t index = 0; index < list->count; index++) {
        check_collector(list->names[index]);
    }
    uint64_t needed = settings->script.host.roots ? MDN_TRAIT_CONSERVATIVE : 0;
    for (size_t index = 0; settings->collectors.count == 0 && mdn_collector_at(index); index++) {
        if ((mdn_collector_at(index)->traits & needed) == needed) {
            list->names[list->count++] = mdn_collector_at(index)->name;
        }
    }
}

void experiment_close(experiment *self) {
    free(self->input.kept.bytes);
}

size_t experiment_peak_live_bytes(const experiment *self) {
    workload_settings size = self->settings->size;
    return MAX(size.threads, 1) * self->workload->peak_live_bytes(size.scale > 0 ? size.scale : 1);
}

int experiment_name_width(const experiment *self) {
    size_t width = strlen("collector");
    for (size_t index = 0; index < self->collectors.count; index++) {
        width = MAX(width, strlen(self->collectors.names[index]));
    }
    return (int)width;
}

static char **spell_options(char **next, const option *table, const void *settings) {
    for (const option *row = table; row->name; row++) {
        *next = option_spell(row, (const char *)settings + row->offset);
        next += *next != NULL;
    }
    return next;
}

/* The array and each of its strings are the caller's to free. */
static char **spell_command(const experiment *self, trial_plan plan) {
    size_t operand_count = 0;
    while (self->operands[operand_count]) {
        operand_count++;
    }
    char **arguments = program_require(calloc(OPTIONS_MAX + operand_count, sizeof *arguments));
    char **next = arguments;
    *next++ = program_format("midden");
    *next++ = program_format("%s", self->workload ? "stress" : "run");
    *next++ = program_format("--gc=%s", plan.collector);
    *next++ = program_format("--%s=" CHILD_REPORT_PATH, plan.with_history ? "html" : "stats-json");
    if (plan.heap_bytes > 0) {
        *next++ = program_format("--heap=%zu", plan.heap_bytes);
    }
    if (self->settings->size.scale > 0) {
        *next++ = program_format("--scale=%.12f", self->settings->size.scale);
    }
    if (self->settings->size.threads > 0) {
        *next++ = program_format("--threads=%zu", self->settings->size.threads);
    }
    next = spell_options(next, host_roots_options, &self->settings->script.host);
    next = spell_options(next, host_tuning_options, &self->settings->script.host);
    next = spell_options(next, model_engine_options, &self->settings->script.interp);
    next = spell_options(next, model_semantic_options, &self->settings->script.interp);
    *next++ = program_format("--");
    for (size_t index = 0; index < operand_count; index++) {
        *next++ = program_format("%s", self->operands[index]);
    }
    return arguments;
}

static void read_report(trial *result, const char *report, bool is_page) {
    if (!is_page) {
        result->statistics = json_loads(report, 0, NULL);
        return;
    }
    json_t *data = page_data(report);
    const json_t *only = json_array_get(json_object_get(data, "results"), 0);
    result->statistics = json_incref(json_object_get(only, "statistics"));
    result->history = json_incref(json_object_get(only, "history"));
    json_decref(data);
}

/* The statistics tell a program's own (exit 3) from running out of memory. */
static void judge(trial *result, const child_result *child, uint64_t timeout_ns) {
    if (child->timed_out) {
        result->status = TRIAL_TIMEOUT;
        result->message = program_format("no end after %s; --timeout allows more\n",
                                         format_duration((double)timeout_ns).text);
        return;
    }
    if (WIFSIGNALED(child->wait_status)) {
        result->status = TRIAL_CRASH;
        result->message = program_format("%s\n", strsignal(WTERMSIG(child->wait_status)));
        return;
    }
    result->exit_code = WEXITSTATUS(child->wait_status);
    bool chose_its_code = strcmp(format_text(result->statistics, "status"), "ok") == 0;
    if (chose_its_code) {
        result->status = result->exit_code == 0 ? TRIAL_OK : TRIAL_ERROR;
    } else {
        result->status = result->exit_code == MDN_ERROR_MEMORY    ? TRIAL_OUT_OF_MEMORY
                         : result->exit_code == MDN_ERROR_CORRUPT ? TRIAL_CORRUPT
                                                                  : TRIAL_ERROR;
    }
    const byte_buffer *errors = &child->errors;
    bool is_line = errors->length == 0 || errors->bytes[errors->length - 1] == '\n';
    result->message = chose_its_code || errors->length == 0
                          ? program_format("%s%sthe program exited with code %d\n", errors->bytes,
                                           is_line ? "" : "\n", result->exit_code)
                          : program_format("%s%s", errors->bytes, is_line ? "" : "\n");
}

static uint64_t timeout_of(const experiment *self, trial_plan plan) {
    if (self->settings->timeout_ns > 0) {
        return self->settings->timeout_ns;
    }
    if (plan.timeout_ns > 0) {
        return plan.timeout_ns;
    }
    return self->fastest_ns ? MAX(TIMEOUT_FACTOR * self->fastest_ns, least_timeout_ns)
                            : first_timeout_ns;
}

trial experiment_run(experiment *self, trial_plan plan) {
    char **arguments = spell_command(self, plan);
    uint64_t timeout_ns = timeout_of(self, plan);
    child_result child = child_run(arguments, self->workload ? NULL : &self->input, timeout_ns);
    trial result = {.elapsed_ns = child.elapsed_ns, .output_digest = child.output_digest};
    read_report(&result, child.report.bytes, plan.with_history);
    judge(&result, &child, timeout_ns);
    if (result.status == TRIAL_OK && (!self->fastest_ns || child.elapsed_ns < self->fastest_ns)) {
        self->fastest_ns = child.elapsed_ns;
    }
    child_result_destroy(&child);
    for (char **argument = arguments; *argument; argument++) {
        free(*argument);
    }
    free(arguments);
    return result;
}

void trial_destroy(trial *result) {
    json_decref(result->statistics);
    json_decref(result->history);
    free(result->message);
    *result = (trial){0};
}

int trial_report(const trial *failure) {
    fputs(failure->message, stderr);
    return failure->status == TRIAL_OUT_OF_MEMORY ? MDN_ERROR_MEMORY
           : failure->status == TRIAL_CORRUPT     ? MDN_ERROR_CORRUPT
                                                  : MDN_ERROR_PROGRAM;
}

const char *trial_status_name(trial_status status) {
    static const char *const names[] = {"ok",    "out-of-memory", "timeout",
                                        "crash", "corrupt",       "error"};
    return names[status];
}
