file(GLOB sources CONFIGURE_DEPENDS *.c)
midden_unit_test(store SOURCES ${sources})

# The same tests with reference counting's cells in a jemalloc arena, as in the program.
find_library(JEMALLOC_LIBRARY jemalloc)
if(JEMALLOC_LIBRARY AND NOT MIDDEN_SANITIZE)
  add_test(NAME store_on_jemalloc COMMAND test_store refcount)
  set_tests_properties(store_on_jemalloc PROPERTIES ENVIRONMENT LD_PRELOAD=${JEMALLOC_LIBRARY})
endif()
