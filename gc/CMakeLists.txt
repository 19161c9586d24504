file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(midden_gc STATIC ${sources})
target_link_libraries(midden_gc PUBLIC midden_base ${CMAKE_DL_LIBS} m pthread)

# Sweeping and compaction count bits in their inner loops.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(midden_gc PRIVATE -mpopcnt -mprfchw)
endif()

# Pairing neighbouring counters into vector operations stalls the loads that follow.
target_compile_options(midden_gc PRIVATE -fno-tree-slp-vectorize)
