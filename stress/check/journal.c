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

void journal_override_options(check_journal *journal, const mdn_store_options *given) {
    mdn_store_options *options = &journal->options;
    options->collector = given->collector ?: options->collector;
    options->custom = given->custom ?: options->custom;
    options->heap_limit = given->heap_limit ?: options->heap_limit;
    options->max_objects = given->max_objects ?: options->max_objects;
    options->stress = given->stress ?: options->stress;
    options->pause_target_ns = given->pause_target_ns ?: options->pause_target_ns;
    options->verify = given->verify ?: options->verify;
}

bool journal_failed(const check_journal *journal) {
    check_verdict verdict = journal->outcome.verdict;
    return verdict == VERDICT_WRONG || verdict == VERDICT_CRASHED || verdict == VERDICT_HUNG;
}
