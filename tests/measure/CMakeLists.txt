file(GLOB sources CONFIGURE_DEPENDS *.c)
midden_unit_test(measure SOURCES ${sources} LIBRARIES m)
