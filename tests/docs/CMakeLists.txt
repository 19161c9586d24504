# The pages compile plug-ins and hosts with plain `cc`, which a sanitized Store cannot serve.
if(MIDDEN_SANITIZE)
  return()
endif()

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README*.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page ${pages})
  get_filename_component(name ${page} NAME_WE)
  add_test(NAME docs_${name} COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/check_page.py
                                     ${PROJECT_BINARY_DIR} ${page})
endforeach()

add_test(NAME docs_checker COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_check_page.py
                                   ${PROJECT_BINARY_DIR})
