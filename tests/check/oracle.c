/* Every collector against the oracle, and the text form of operations. */
#include "stress/check/campaign.h"
#include "stress/check/large.h"
#include "stress/check/replay.h"
#include "tests/support/unit.h"

#include <string.h>

COLLECTOR_TEST(passes_a_campaign) {
    check_journal *journal = journal_create();
    REQUIRE(journal);
    campaign_plan plan = {.options.collector = collector->name,
                          .seed = 2,
                          .steps = 150000,
                          .large_scripts = LARGE_KINDS,
                          .large_objects = 20000};
    check_totals totals = campaign_run(journal, &plan);
    if (journal_failed(journal)) {
        replay_print_failure(stderr, journal, 20);
    }
    CU_ASSERT_EQUAL(journal->outcome.verdict, VERDICT_PASSED);
    CU_ASSERT_EQUAL(totals.steps, 150000);
    CU_ASSERT_EQUAL(totals.large_scripts, LARGE_KINDS);
    CU_ASSERT(totals.refusals > 0);
    CU_ASSERT(totals.collections > 100 || (collector->traits & MDN_TRAIT_INCOMPLETE));
    journal_destroy(journal);
}

COLLECTOR_TEST(passes_with_conservative_roots_or_refuses_them) {
    check_journal *journal = journal_create();
    REQUIRE(journal);
    campaign_plan plan = {
        .options = {.collector = collector->name, .conservative = true}, .seed = 3, .steps = 50000};
    campaign_run(journal, &plan);
    if (journal_failed(journal)) {
        replay_print_failure(stderr, journal, 20);
    }
    CU_ASSERT_EQUAL(journal->outcome.verdict,
                    collector->traits & MDN_TRAIT_CONSERVATIVE ? VERDICT_PASSED : VERDICT_UNUSABLE);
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
            .count = operation_uses(kind, 'c') ? CHECK_NUMBER_MAX - 2 : 0,
            .times = kind % 2 ? 1 : CHECK_NUMBER_MAX,
        };
        char text[OPERATION_TEXT_BYTES];
        operation_format(&written, text);
        check_operation read;
        REQUIRE(operation_parse(text, &read));
        CU_ASSERT(memcmp(&read, &written, sizeof read) == 0);
    }
}
