if(NOT TARGET midden_interp)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
midden_unit_test(syntax SOURCES ${sources} LIBRARIES midden_interp)
target_compile_definitions(test_syntax PRIVATE FILES="${CMAKE_CURRENT_SOURCE_DIR}/files/")
