find_package(Threads REQUIRED)
midden_unit_test(threads SOURCES threads.c LIBRARIES midden_stress midden_interp Threads::Threads)

# midden_example(NAME LIBRARY) builds examples/embed/NAME.c, which examples.sh knows how to run.
function(midden_example name library)
  add_executable(example_${name} ${PROJECT_SOURCE_DIR}/examples/embed/${name}.c)
  target_link_libraries(example_${name} PRIVATE ${library} Threads::Threads)
  add_test(NAME ${name}_example COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/examples.sh $<TARGET_FILE:midden>
                                        ${name} $<TARGET_FILE:example_${name}>)
endfunction()

foreach(name store tiny threads parallel conservative)
  midden_example(${name} midden_gc)
endforeach()
foreach(name host sift)
  midden_example(${name} midden_interp)
endforeach()

find_library(BOEHM_LIBRARY gc)
if(BOEHM_LIBRARY AND NOT MIDDEN_SANITIZE)
  midden_example(boehm ${BOEHM_LIBRARY})
endif()

if(TARGET calls)
  foreach(contender midden lua)
    add_test(NAME calls_${contender} COMMAND calls ${contender} 20000)
  endforeach()
endif()
