file(GLOB_RECURSE sources CONFIGURE_DEPENDS workloads/*.c check/*.c)
add_library(midden_stress STATIC ${sources})
target_link_libraries(midden_stress PUBLIC midden_gc m pthread)

add_subdirectory(peers)
