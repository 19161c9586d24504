find_package(Threads REQUIRED)
midden_unit_test(threads SOURCES threads.c LIBRARIES midden_stress midden_interp Threads::Threads)

add_executable(example_store ${PROJECT_SOURCE_DIR}/examples/embed/store.c)
target_link_libraries(example_store PRIVATE midden_gc)
add_executable(example_host ${PROJECT_SOURCE_DIR}/examples/embed/host.c)
target_link_libraries(example_host PRIVATE midden_interp)
add_test(NAME embedding_examples
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/examples.sh $<TARGET_FILE:midden>
                 $<TARGET_FILE:example_store> $<TARGET_FILE:example_host>)
