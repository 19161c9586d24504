/* midden collectors */
#include "runtime/options/command.h"
#include "runtime/output/format.h"
#include "runtime/output/program.h"

#include <midden/collector.h>

static const struct {
    uint64_t bit;
    const char *name;
} traits[] = {
    {MDN_TRAIT_MOVING, "moving"},
    {MDN_TRAIT_GENERATIONAL, "generational"},
    {MDN_TRAIT_INCREMENTAL, "incremental"},
    {MDN_TRAIT_COUNTING, "counting"},
    {MDN_TRAIT_CONSERVATIVE, "conservative"},
    {MDN_TRAIT_INCOMPLETE, "incomplete"},
};

enum { TRAIT_COUNT = sizeof traits / sizeof *traits };

/* 0 if the collector keeps none. Only a store can tell. */
static uint64_t default_pause_target_ns(const mdn_collector *collector) {
    mdn_store_options smallest = mdn_store_defaults();
    smallest.custom = collector;
    smallest.heap_limit = 1 << 20;
    mdn_store *store = program_require(mdn_store_create(&smallest, NULL));
    uint64_t target_ns = mdn_store_statistics(store)->pause_target_ns;
    mdn_store_destroy(store);
    return target_ns == MDN_PAUSE_TARGET_OFF ? 0 : target_ns;
}

static void print_text(void) {
    for (size_t index = 0; mdn_collector_at(index); index++) {
        const mdn_collector *collector = mdn_collector_at(index);
        printf("%-14s%s", collector->name, collector->summary);
        size_t notes = 0;
        if (index == 0) {
            printf(" (default");
            notes++;
        }
        for (size_t trait = 0; trait < TRAIT_COUNT; trait++) {
            if (collector->traits & traits[trait].bit) {
                printf("%s%s", notes++ ? ", " : " (", traits[trait].name);
            }
        }
        uint64_t target_ns = default_pause_target_ns(collector);
        if (target_ns > 0) {
            printf("%spause target %s", notes++ ? "; " : " (",
                   format_duration((double)target_ns).text);
        }
        puts(notes ? ")" : "");
    }
}

static void print_json(void) {
    json_t *list = program_require(json_array());
    for (size_t index = 0; mdn_collector_at(index); index++) {
        const mdn_collector *collector = mdn_collector_at(index);
        json_t *entry = program_require(json_pack("{ss ss sb}", "name", collector->name, "summary",
                                                  collector->summary, "default", index == 0));
        for (size_t trait = 0; trait < TRAIT_COUNT; trait++) {
            json_object_set_new(entry, traits[trait].name,
                                json_boolean(collector->traits & traits[trait].bit));
        }
        json_object_set_new(entry, "pause_target_ns",
                            format_integer(default_pause_target_ns(collector)));
        json_array_append_new(list, entry);
    }
    json_dumpf(list, stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(list);
}

static int run(char **arguments);

static const option options[] = {
    {.name = "json", .help = "print the list as JSON", .read = option_flag},
    {0},
};

const command collectors_command = {
    .name = "collectors",
    .summary = "list the collectors and their traits",
    .details = "Lists the built-in collectors, the default first, with their traits and default "
               "pause targets.",
    .groups = {{"Options", options, 0}},
    .run = run,
};

static int run(char **arguments) {
    bool as_json = false;
    command_parse(&collectors_command, arguments, &as_json);
    if (as_json) {
        print_json();
    } else {
        print_text();
    }
    return MDN_OK;
}
