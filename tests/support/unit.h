/* Declares CUnit tests in place. Linking this supplies main; an argument selects the tests whose
 * name contains it. */
#ifndef TESTS_SUPPORT_UNIT_H
#define TESTS_SUPPORT_UNIT_H

#include <CUnit/CUnit.h>
#include <midden/collector.h>

typedef void unit_collector_body(const mdn_collector *collector);

void unit_register(const char *name, CU_TestFunc plain, unit_collector_body *per_collector);

/* Ends the test. Unlike CU_ASSERT_FATAL, static analysis can see that it does not return. */
_Noreturn void unit_abort(const char *condition, const char *file, unsigned line);

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)CU_assertImplementation(CU_TRUE, __LINE__, "", __FILE__, "", CU_FALSE)    \
                 : unit_abort(#condition, __FILE__, __LINE__))

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void) {                               \
        unit_register(#name, name, NULL);                                                          \
    }                                                                                              \
    static void name(void)

/* Runs once for each entry of the collector table, which the body sees as `collector`. */
#define COLLECTOR_TEST(name)                                                                       \
    static void name(const mdn_collector *collector);                                              \
    __attribute__((constructor)) static void register_##name(void) {                               \
        unit_register(#name, NULL, name);                                                          \
    }                                                                                              \
    static void name(const mdn_collector *collector)

#endif
