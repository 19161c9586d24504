/* Every collector against the oracle, and the text form of operations. */
#include "stress/check/campaign.h"
#include "stress/check/replay.h"
#include "tests/support/unit.h"

#include <string.h>

COLLECTOR_TEST(passes_a_campaign) {
    check_journal *journal = journal_create();
    REQUIRE(journal);
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector->name;
    check_totals totals = campaign_run(journal, &options, 2, 150000);
    if (journal_failed(journal)) {
        replay_print_failure(stderr, journal, 20);
    }
    CU_ASSERT_EQUAL(journal->outcome.verdict, VERDICT_PASSED);
    CU_ASSERT_EQUAL(totals.steps, 150000);
    CU_ASSERT(totals.refusals > 0);
    CU_ASSERT(totals.collections > 100 || (collector->traits & MDN_TRAIT_INCOMPLETE));
    journal_destroy(journal);
}

TEST(every_operation_reads_back_as_written) {
    for (int kind = 0; kind < OPERATION_KINDS; kind++) {
        check_operation written = {
            .kind = (uint8_t)kind,
            .target = operation_uses(kind, 't') ? 15 : 0,
            .first = operation_uses(kind, 'f') ? 14 : 0,
            .second = operation_uses(kind, 's') ? 13 : 0,
            .number = operation_uses(kind, 'n') ? CHECK_NUMBER_MAX : 0,
            .bytes = operation_uses(kind, 'b') ? CHECK_NUMBER_MAX - 1 : 0,
            .times = kind % 2 ? 1 : CHECK_NUMBER_MAX,
        };
        char text[OPERATION_TEXT_BYTES];
        operation_format(&written, text);
        check_operation read;
        REQUIRE(operation_parse(text, &read));
        CU_ASSERT(memcmp(&read, &written, sizeof read) == 0);
    }
}
