/* midden check */
#include "runtime/host/host.h"
#include "runtime/host/workloads.h"
#include "runtime/options/command.h"
#include "runtime/output/file.h"
#include "runtime/output/program.h"
#include "stress/check/campaign.h"
#include "stress/check/large.h"
#include "stress/check/replay.h"
#include "stress/check/shrink.h"
#include "stress/check/trial.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { OPERATIONS_SHOWN = 60 };

typedef struct check_settings {
    host_settings host;
    uint64_t seed;
    size_t steps;
    size_t threads;
    uint64_t large_scripts; /* UINT64_MAX if not given */
    const char *replay;
    const char *save;
} check_settings;

static void print_shell_word(const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./+,:@";
    if (!word[strspn(word, plain)]) {
        fputs(word, stdout);
        return;
    }
    putchar('\'');
    for (; *word; word++) {
        printf(*word == '\'' ? "%c\\''" : "%c", *word);
    }
    putchar('\'');
}

/* Named after the collector, and never an earlier failure's file. */
static char *default_replay_path(const char *collector) {
    const char *name = strrchr(collector, '/') ? strrchr(collector, '/') + 1 : collector;
    int length = (int)strcspn(name, ".");
    char *path = program_format("%.*s.replay", length, name);
    for (unsigned copy = 2; output_would_replace(path); copy++) {
        free(path);
        path = program_format("%.*s-%u.replay", length, name, copy);
    }
    return path;
}

static void save_replay(const check_journal *journal, const char *requested) {
    const char *collector = journal->options.collector;
    char *path = requested ? program_format("%s", requested) : default_replay_path(collector);
    output file;
    if (output_open(&file, path)) {
        replay_write(file.stream, journal);
        if (output_commit(&file)) {
            printf("To see it again: midden check --gc=");
            print_shell_word(collector);
            printf(" --replay=");
            print_shell_word(path);
            putchar('\n');
        }
    }
    free(path);
}

static void explain_failure(check_journal *journal, const check_settings *settings,
                            check_totals totals) {
    printf("%s: FAILED at step %" PRIu64 " of seed %" PRIu64 "\n", journal->options.collector,
           totals.steps, settings->seed);
    fflush(stdout);
    size_t original = journal->count;
    if (shrink_failure(journal)) {
        printf("Shrunk from %zu operation%s to %zu:\n", original, original == 1 ? "" : "s",
               journal->count);
    } else {
        printf("It depends on timing or on addresses, so it could not be shrunk:\n");
    }
    replay_print_failure(stdout, journal, OPERATIONS_SHOWN);
    save_replay(journal, settings->save);
}

static campaign_plan make_plan(const check_settings *settings, const char *collector) {
    campaign_plan plan = {.options = host_store_options(&settings->host),
                          .seed = settings->seed,
                          .threads = settings->threads,
                          .steps = settings->steps,
                          .large_scripts = settings->large_scripts,
                          .large_objects = LARGE_OBJECTS};
    plan.options.collector = collector;
    if (plan.large_scripts == UINT64_MAX) {
        /* These options cost time in proportion to the heap, over and over. */
        bool is_slow = plan.options.stress || plan.options.verify || plan.options.max_objects;
        plan.large_scripts = is_slow ? 0 : plan.steps / CAMPAIGN_STEPS_PER_LARGE_SCRIPT;
    }
    return plan;
}

static void print_success(const char *collector, check_totals totals) {
    printf("%s: passed %" PRIu64 " steps (%" PRIu64 " collections, %" PRIu64
           " allocations, %" PRIu64 " refused)",
           collector, totals.steps, totals.collections, totals.objects, totals.refusals);
    if (totals.large_scripts > 0) {
        printf(" and %" PRIu64 " large script%s", totals.large_scripts,
               totals.large_scripts == 1 ? "" : "s");
    }
    putchar('\n');
}

static int check_collector(check_journal *journal, const check_settings *settings,
                           const char *collector) {
    journal->options.collector = collector;
    check_totals totals;
    if (settings->replay) {
        trial_run(journal, (trial_settings){.patience_ms = TRIAL_PATIENCE_MS}, NULL, NULL);
        totals = journal->outcome.totals;
    } else {
        campaign_plan plan = make_plan(settings, collector);
        totals = campaign_run(journal, &plan);
    }
    check_verdict verdict = journal->outcome.verdict;
    if (verdict == VERDICT_PASSED && totals.objects == 0 && totals.refusals > 0) {
        return program_fail(MDN_ERROR_MEMORY, "%s refused every allocation, so nothing was checked",
                            collector);
    }
    if (verdict == VERDICT_PASSED) {
        print_success(collector, totals);
        return MDN_OK;
    }
    if (!journal_failed(journal)) {
        return program_fail(verdict == VERDICT_UNUSABLE ? MDN_ERROR_USAGE : MDN_ERROR_MEMORY, "%s",
                            journal->outcome.message);
    }
    if (settings->replay) {
        printf("%s: FAILED\n", collector);
        replay_print_failure(stdout, journal, OPERATIONS_SHOWN);
    } else {
        explain_failure(journal, settings, totals);
    }
    return MDN_ERROR_CORRUPT;
}

static int load_replay(check_journal *journal, const check_settings *settings) {
    FILE *file = strcmp(settings->replay, "-") == 0 ? stdin : fopen(settings->replay, "r");
    if (!file) {
        return program_fail(MDN_ERROR_USAGE, "cannot read %s: %s", settings->replay,
                            strerror(errno));
    }
    mdn_error error;
    bool understood = replay_read(file, journal, &error);
    fclose(file);
    if (!understood) {
        return program_fail(MDN_ERROR_USAGE, "%s:%s", settings->replay, error.message);
    }
    mdn_store_options given = host_store_options(&settings->host);
    journal_override_options(journal, &given);
    journal->threads = settings->threads ?: journal->threads;
    return MDN_OK;
}

static int check_all(check_journal *journal, const check_settings *settings) {
    if (settings->host.collector) {
        return check_collector(journal, settings, settings->host.collector);
    }
    bool is_conservative =
        settings->host.roots == ROOTS_CONSERVATIVE || journal->options.conservative;
    int worst = MDN_OK;
    for (size_t index = 0; mdn_collector_at(index); index++) {
        const mdn_collector *collector = mdn_collector_at(index);
        if (is_conservative && !(collector->traits & MDN_TRAIT_CONSERVATIVE)) {
            continue;
        }
        int status = check_collector(journal, settings, collector->name);
        worst = status > worst ? status : worst;
    }
    return worst;
}

static int run(char **arguments);

#define FIELD(name) .offset = offsetof(check_settings, name)

static const option options[] = {
    {"seed", "N", "choose the random scripts (default 1)", option_number, FIELD(seed)},
    {"steps", "N", "operations for each collector (default 5000000)", option_count, FIELD(steps)},
    {"large", "N", "scripts with over a million objects (default: one per 500000 steps)",
     option_number, FIELD(large_scripts)},
    {"threads", "N", "run each script on N threads that pass objects around (default 1)",
     workloads_read_threads, FIELD(threads)},
    {"replay", "FILE", "run this saved script instead of random ones", option_text, FIELD(replay)},
    {"save", "FILE", "where to save a failing script (default COLLECTOR.replay)", option_text,
     FIELD(save)},
    {0},
};

const command check_command = {
    .name = "check",
    .summary = "test a collector against the oracle",
    .details = "Runs random scripts on a store and on a shadow graph, and compares the two. "
               "Without --gc it checks every built-in collector, whatever MIDDEN_GC says. Each "
               "script draws its own store options, except those that are given. A failure, crash "
               "or hang is shrunk to a few operations, printed and saved, and the exit code is 4.",
    .groups = {{"Options", options, 0},
               {"Store", host_choice_options, offsetof(check_settings, host)},
               {NULL, host_tuning_options, offsetof(check_settings, host)},
               {NULL, host_roots_options, offsetof(check_settings, host)}},
    .run = run,
};

static int run(char **arguments) {
    check_settings settings = {.seed = CAMPAIGN_DEFAULT_SEED,
                               .steps = CAMPAIGN_DEFAULT_STEPS,
                               .large_scripts = UINT64_MAX};
    command_parse(&check_command, arguments, &settings);
    if (!output_check(&settings.save, 1, settings.replay)) {
        return MDN_ERROR_USAGE;
    }
    check_journal *journal = program_require(journal_create());
    int status = settings.replay ? load_replay(journal, &settings) : MDN_OK;
    if (status == MDN_OK) {
        status = check_all(journal, &settings);
    }
    journal_destroy(journal);
    return status;
}
