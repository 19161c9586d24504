if(NOT TARGET midden_interp)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
if(NOT (MIDDEN_JIT AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$"))
  list(FILTER sources EXCLUDE REGEX machine_code)
endif()
midden_unit_test(native SOURCES ${sources} ../vm/session.c LIBRARIES midden_interp)
