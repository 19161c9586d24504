set(simple ${PROJECT_SOURCE_DIR}/examples/collector/simple.c)
set(moving ${CMAKE_CURRENT_SOURCE_DIR}/collectors/moving.c)

function(plugin name source)
  add_library(plugin_${name} MODULE ${source})
  set_target_properties(plugin_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name})
  add_dependencies(check_plugins plugin_${name})
endfunction()

add_custom_target(check_plugins)
plugin(simple ${simple})
plugin(moving ${moving})
include(broken.cmake)

mutant(no_symbol ${simple} "mdn_plugin =" "other_name =")
mutant(future_version ${simple} "= MDN_COLLECTOR_VERSION" "= MDN_COLLECTOR_VERSION + 1")
mutant(no_collect ${simple} ".collect = collect," "")
mutant(unknown_function ${simple} "mdn_gc_phase(" "mdn_gc_from_the_future(")
# Built when the struct ended after `collect`: whatever follows must not be taken for a hook.
mutant(short_struct ${simple} ".size = sizeof(mdn_collector),"
  ".size = offsetof(mdn_collector, write), .born = (void *)abort, .release = (void *)abort,")

add_test(NAME check_command COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/command.sh $<TARGET_FILE:midden>
                                    ${CMAKE_CURRENT_BINARY_DIR})
if(NOT MIDDEN_SANITIZE) # a sanitizer reserves terabytes of addresses
  add_test(NAME address_limit COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/address_limit.sh
                                      $<TARGET_FILE:midden>)
endif()

add_test(NAME check_overflow_between_slices
         COMMAND midden check --replay=${CMAKE_CURRENT_SOURCE_DIR}/overflow_between_slices.replay)

midden_unit_test(oracle SOURCES oracle.c LIBRARIES midden_stress)
midden_unit_test(verifier_reports SOURCES verifier.c)
# Without jemalloc, refcount leaves the cells of a corrupt heap unfreed rather than follow it.
set_tests_properties(verifier_reports PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
midden_unit_test(faults SOURCES faults.c LIBRARIES midden_stress)
target_link_options(test_faults PRIVATE
  LINKER:--wrap=mmap,--wrap=mprotect,--wrap=malloc,--wrap=calloc,--wrap=realloc)

midden_unit_test(threads_under_the_oracle SOURCES threads.c LIBRARIES midden_stress)

add_executable(frameless frameless.c)
target_link_libraries(frameless PRIVATE midden_gc)
add_test(NAME frameless COMMAND frameless)
set_tests_properties(frameless PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_stack_use_after_return=1)
foreach(compiler gcc clang)
  find_program(${compiler}_PROGRAM ${compiler})
  if(${compiler}_PROGRAM AND NOT MIDDEN_SANITIZE)
    add_test(NAME frameless_by_${compiler}
             COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/frameless.sh ${${compiler}_PROGRAM}
                     ${PROJECT_SOURCE_DIR} $<TARGET_FILE:midden_gc_static>)
  endif()
endforeach()
