#include "tests/support/unit.h"

#include <CUnit/Basic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TESTS_MAX = 4096, NAME_BYTES = 160 };

typedef struct unit_test {
    char name[NAME_BYTES];
    CU_TestFunc plain;
    unit_collector_body *per_collector;
    const mdn_collector *collector;
} unit_test;

static unit_test tests[TESTS_MAX];
static size_t test_count;

static void add(const char *name, unit_test test) {
    if (test_count == TESTS_MAX) {
        abort();
    }
    snprintf(test.name, sizeof test.name, "%s%s%s", name, test.collector ? "/" : "",
             test.collector ? test.collector->name : "");
    tests[test_count++] = test;
}

void unit_register(const char *name, CU_TestFunc plain, unit_collector_body *per_collector) {
    if (plain) {
        add(name, (unit_test){.plain = plain});
        return;
    }
    for (size_t index = 0; mdn_collector_at(index); index++) {
        add(name,
            (unit_test){.per_collector = per_collector, .collector = mdn_collector_at(index)});
    }
}

_Noreturn void unit_abort(const char *condition, const char *file, unsigned line) {
    CU_assertImplementation(CU_FALSE, line, condition, file, "", CU_TRUE);
    abort();
}

/* CUnit passes a test no argument, so the collector is found by the running test's name. */
static void run_with_collector(void) {
    for (size_t index = 0; index < test_count; index++) {
        if (strcmp(tests[index].name, CU_get_current_test()->pName) == 0) {
            tests[index].per_collector(tests[index].collector);
        }
    }
}

int main(int argc, char **argv) {
    if (CU_initialize_registry() != CUE_SUCCESS) {
        return EXIT_FAILURE;
    }
    CU_pSuite suite = CU_add_suite("midden", NULL, NULL);
    for (unit_test *test = tests; test < tests + test_count; test++) {
        if (argc < 2 || strstr(test->name, argv[1])) {
            CU_add_test(suite, test->name, test->plain ? test->plain : run_with_collector);
        }
    }
    CU_basic_set_mode(getenv("UNIT_VERBOSE") ? CU_BRM_VERBOSE : CU_BRM_NORMAL);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_tests_run() > 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
