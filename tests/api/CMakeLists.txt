if(NOT TARGET midden_interp)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
midden_unit_test(api SOURCES ${sources} ${PROJECT_SOURCE_DIR}/tests/vm/session.c LIBRARIES midden_interp)

# scenario.c makes each of these fail in turn.
foreach(allocator malloc calloc realloc mdn_store_malloc_slow mdn_store_malloc_filled
                  mdn_store_malloc_pinned mdn_store_malloc_static)
  target_link_options(test_api PRIVATE LINKER:--wrap=${allocator})
endforeach()
