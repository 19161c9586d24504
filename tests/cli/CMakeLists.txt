if(NOT TARGET midden)
  return()
endif()

find_package(Python3 REQUIRED COMPONENTS Interpreter)

midden_unit_test(cli_verdict SOURCES verdict.c LIBRARIES midden_commands)

foreach(quirk chatty crashing halting sleepy)
  add_library(cli_${quirk} MODULE odd_collector.c)
  set_target_properties(cli_${quirk} PROPERTIES PREFIX "" OUTPUT_NAME ${quirk})
  target_compile_definitions(cli_${quirk} PRIVATE QUIRK="${quirk}")
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ cli_ name ${name})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(
    ${name} PROPERTIES ENVIRONMENT "MIDDEN=$<TARGET_FILE:midden>;PLUGINS=${CMAKE_CURRENT_BINARY_DIR}")
endforeach()
