# Each library gets a private copy of what it uses from here.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(midden_base STATIC ${sources})
set_target_properties(midden_base PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
target_link_libraries(midden_base PUBLIC ${CMAKE_DL_LIBS} pthread)
