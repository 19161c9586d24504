/* The few functions of CUnit that unit.c calls, for cross builds: the real library would have to be
 * installed for a foreign architecture. A test runs as soon as it is added. */
#include <CUnit/Basic.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static CU_Test current;
static jmp_buf end_of_test;
static unsigned tests_run;
static unsigned tests_failed;
static unsigned failures;

CU_BOOL CU_assertImplementation(CU_BOOL bValue, unsigned int uiLine, const char *strCondition,
                                const char *strFile, const char *strFunction, CU_BOOL bFatal) {
    (void)strFunction;
    if (!bValue) {
        failures++;
        printf("%s: %s:%u - %s\n", current.pName, strFile, uiLine, strCondition);
        if (bFatal) {
            longjmp(end_of_test, 1);
        }
    }
    return bValue;
}

CU_pTest CU_add_test(CU_pSuite pSuite, const char *strName, CU_TestFunc pTestFunc) {
    (void)pSuite;
    unsigned earlier_failures = failures;
    current.pName = (char *)strName;
    clock_t start = clock();
    if (setjmp(end_of_test) == 0) {
        pTestFunc();
    }
    if (getenv("UNIT_VERBOSE")) {
        printf("%6.2f s  %s\n", (double)(clock() - start) / CLOCKS_PER_SEC, strName);
    }
    fflush(stdout);
    tests_run++;
    tests_failed += failures > earlier_failures;
    return &current;
}

CU_ErrorCode CU_basic_run_tests(void) {
    printf("%u passed, %u failed\n", tests_run - tests_failed, tests_failed);
    return CUE_SUCCESS;
}

CU_pTest CU_get_current_test(void) {
    return &current;
}

unsigned int CU_get_number_of_failures(void) {
    return failures;
}

unsigned int CU_get_number_of_tests_run(void) {
    return tests_run;
}

CU_ErrorCode CU_initialize_registry(void) {
    return CUE_SUCCESS;
}

CU_pSuite CU_add_suite(const char *strName, CU_InitializeFunc pInit, CU_CleanupFunc pClean) {
    (void)strName, (void)pInit, (void)pClean;
    return NULL;
}

void CU_basic_set_mode(CU_BasicRunMode mode) {
    (void)mode;
}

void CU_cleanup_registry(void) {
}
