/* Faults that only show in a large heap, or after a long time. */
#include "stress/check/large.h"
#include "stress/check/trial.h"
#include "tests/support/unit.h"

#include <string.h>

static void expect(const char *plugin, large_kind kind, uint32_t objects, const char *complaint) {
    check_journal *journal = journal_create();
    REQUIRE(journal);
    large_write(journal, &(mdn_store_options){.collector = plugin}, 1, kind, objects);
    trial_run(journal, (trial_settings){.patience_ms = TRIAL_PATIENCE_MS}, NULL, NULL);
    CU_ASSERT_EQUAL(journal->outcome.verdict == VERDICT_PASSED, !complaint);
    CU_ASSERT(!complaint ||
              (journal_failed(journal) && strstr(journal->outcome.message, complaint)));
    journal_destroy(journal);
}

TEST(a_remembered_set_that_drops_entries_is_caught) {
    expect(PLUGINS "/remembered_set_bounded.so", LARGE_OLD_OBJECTS, 50000, "object");
    expect(PLUGINS "/moving.so", LARGE_OLD_OBJECTS, 50000, NULL);
}

TEST(memory_that_is_uncommitted_but_not_freed_is_caught) {
    expect(PLUGINS "/pages_never_freed.so", LARGE_TURNOVER, LARGE_OBJECTS, "is not freed");
    expect(PLUGINS "/simple.so", LARGE_TURNOVER, LARGE_OBJECTS, NULL);
}
