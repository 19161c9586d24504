midden_unit_test(checked_wrong_hosts SOURCES wrong_hosts.c)
target_compile_definitions(test_checked_wrong_hosts PRIVATE MDN_CHECKED MDN_CHECKED_REPORT=take_report)
# A function that ends in a call would leave no frame for the backtraces to name.
target_compile_options(test_checked_wrong_hosts PRIVATE -fno-optimize-sibling-calls)

# These tests of the Store are correct hosts too.
midden_unit_test(checked_store SOURCES ../gc/finalizers.c ../gc/handles.c ../gc/fixture.c)
target_compile_definitions(test_checked_store PRIVATE MDN_CHECKED)
set_target_properties(test_checked_store PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

find_program(CXX_COMPILER c++ REQUIRED)
add_test(NAME checked_headers_in_cxx
         COMMAND ${CXX_COMPILER} -std=c++17 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -DMDN_CHECKED
                 -x c++ -include midden/weak.h -include midden/inspect.h -include midden/measure.h
                 -I ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/midden/events.h)

# The oracle is a correct host that uses all of the interface, so it must get no report.
file(GLOB oracle CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stress/check/*.c)
add_library(checked_oracle OBJECT ${oracle})
set_target_properties(checked_oracle PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_definitions(checked_oracle PUBLIC MDN_CHECKED)
midden_unit_test(checked_correct_hosts SOURCES correct_hosts.c LIBRARIES checked_oracle)
