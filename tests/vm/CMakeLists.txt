if(NOT TARGET midden_interp)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
if(MIDDEN_SANITIZE) # whose allocator ends the process at an address limit
  list(FILTER sources EXCLUDE REGEX address_limit)
endif()
midden_unit_test(vm SOURCES ${sources} LIBRARIES midden_interp)

if(TARGET midden)
  find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
  set(runner Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/tests/lang/run.py $<TARGET_FILE:midden>
             ${CMAKE_CURRENT_SOURCE_DIR}/programs)
  add_test(NAME vm_programs COMMAND ${runner})
  add_test(NAME vm_programs_stress COMMAND ${runner} --stress)
  # Long, and last by name: without this it would run alone at the end.
  set_tests_properties(vm_programs_stress PROPERTIES COST 40)
endif()
