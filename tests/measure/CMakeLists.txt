file(GLOB sources CONFIGURE_DEPENDS *.c)
if(TARGET midden_gc)
  midden_unit_test(measure SOURCES ${sources} LIBRARIES m)
endif()
