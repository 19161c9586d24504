find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

set(cases Programs)
if(NOT MIDDEN_SANITIZE)
  list(APPEND cases Statistics)
  if(TARGET on-boehm)
    add_custom_target(peers_for_tests ALL)
    add_dependencies(peers_for_tests peers)
    list(APPEND cases Peers Harness)
  endif()
endif()

foreach(case ${cases})
  string(TOLOWER ${case} name)
  add_test(NAME bench_${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_bench.py
                                      ${PROJECT_BINARY_DIR} ${case})
endforeach()
