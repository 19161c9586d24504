find_library(CUNIT_LIBRARY cunit REQUIRED)

add_library(midden_test_support STATIC support/unit.c)
target_link_libraries(midden_test_support PUBLIC midden_gc ${CUNIT_LIBRARY})

# midden_unit_test(NAME SOURCES file... [LIBRARIES target...]): one CUnit program, run by CTest.
function(midden_unit_test name)
  cmake_parse_arguments(TEST "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${TEST_SOURCES})
  target_link_libraries(test_${name} PRIVATE midden_test_support ${TEST_LIBRARIES})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

file(GLOB areas CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(area ${areas})
  get_filename_component(folder ${area} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
