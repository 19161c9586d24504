if(NOT TARGET midden_interp)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
midden_unit_test(native SOURCES ${sources} ../vm/session.c LIBRARIES midden_interp)
