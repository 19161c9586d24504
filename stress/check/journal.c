#include "stress/check/journal.h"

#include <string.h>
#include <sys/mman.h>

check_journal *journal_create(void) {
    check_journal *journal =
        mmap(NULL, sizeof *journal, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (journal == MAP_FAILED) {
        return NULL;
    }
    journal->options = mdn_store_defaults();
    return journal;
}

void journal_destroy(check_journal *journal) {
    if (journal) {
        munmap(journal, sizeof *journal);
    }
}

void journal_copy(check_journal *to, const check_journal *from) {
    memcpy(to, from, offsetof(check_journal, operations));
    memcpy(to->operations, from->operations, from->count * sizeof *from->operations);
    memcpy(to->notes, from->notes, from->count * sizeof *from->notes);
}

#define OPTION(name) offsetof(check_journal, options.name)

/* The shrinker tries to do without them in this order. */
static const struct {
    const char *name;
    size_t offset;
} settings[] = {
    {"gc-verify", OPTION(verify)},
    {"max-objects", OPTION(max_objects)},
    {"gc-stress", OPTION(stress)},
    {"threads", offsetof(check_journal, threads)},
    {"conservative", OPTION(conservative)},
    {"capacity", OPTION(capacity)},
    {"gc-threads", OPTION(gc_threads)},
    {"gc-seed", OPTION(seed)},
    {"pause-target-ns", OPTION(pause_target_ns)},
    {"heap", OPTION(heap_limit)},
};

enum { SETTINGS = sizeof settings / sizeof *settings };
_Static_assert(sizeof(size_t) == sizeof(uint64_t), "every setting is read as 64 bits");

const char *journal_setting_name(size_t index) {
    return index < SETTINGS ? settings[index].name : NULL;
}

uint64_t journal_setting(const check_journal *journal, size_t index) {
    return *(const uint64_t *)((const char *)journal + settings[index].offset);
}

void journal_set(check_journal *journal, size_t index, uint64_t value) {
    *(uint64_t *)((char *)journal + settings[index].offset) = value;
}

void journal_override_options(check_journal *journal, const mdn_store_options *given) {
    mdn_store_options *options = &journal->options;
    options->collector = given->collector ?: options->collector;
    options->custom = given->custom ?: options->custom;
    options->heap_limit = given->heap_limit ?: options->heap_limit;
    options->max_objects = given->max_objects ?: options->max_objects;
    options->stress = given->stress ?: options->stress;
    options->pause_target_ns = given->pause_target_ns ?: options->pause_target_ns;
    options->verify = given->verify ?: options->verify;
    options->gc_threads = given->gc_threads ?: options->gc_threads;
    options->conservative = given->conservative ?: options->conservative;
    options->capacity = given->capacity ?: options->capacity;
    options->seed = given->gc_threads > 1 ? 0 : options->seed;
}

void journal_draw_schedule(check_journal *journal, const mdn_store_options *given, dice *chance) {
    mdn_store_options *options = &journal->options;
    bool must_repeat = given->gc_threads == 1 || given->pause_target_ns == JOURNAL_STEPWISE_NS;
    bool runs_free = dice_one_in(chance, journal->threads > 1 ? 2 : 4) && !must_repeat;
    options->gc_threads = runs_free ? 1 + dice_below(chance, 4) : 0;
    options->seed = runs_free ? 0 : 1 + dice_below(chance, 999999);
    journal_override_options(journal, given);
}

void journal_add_totals(check_totals *sum, check_totals part) {
    sum->steps += part.steps;
    sum->objects += part.objects;
    sum->collections += part.collections;
    sum->refusals += part.refusals;
}

bool journal_failed(const check_journal *journal) {
    check_verdict verdict = journal->outcome.verdict;
    return verdict == VERDICT_WRONG || verdict == VERDICT_CRASHED || verdict == VERDICT_HUNG;
}
