set(fixture ${PROJECT_SOURCE_DIR}/tests/gc/fixture.c)
midden_unit_test(table SOURCES behaviour.c scale.c ${fixture})

midden_unit_test(table_checked SOURCES behaviour.c ${fixture})
target_compile_definitions(test_table_checked PRIVATE MDN_CHECKED)
set_target_properties(test_table_checked PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
