file(GLOB_RECURSE sources CONFIGURE_DEPENDS workloads/*.c check/*.c)
add_library(midden_stress STATIC ${sources})
target_link_libraries(midden_stress PUBLIC midden_gc m)
if(NOT EXISTS ${PROJECT_SOURCE_DIR}/include/midden/threads.h)
  target_compile_definitions(midden_stress PUBLIC WORKLOADS_WITHOUT_THREADS)
endif()

add_subdirectory(peers)
