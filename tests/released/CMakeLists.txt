# These link hosts without sanitizers, as users do.
if(MIDDEN_SANITIZE)
  return()
endif()

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

# Each folder keeps what one release shipped or wrote, and is never edited.
file(GLOB releases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} [0-9]*)
foreach(release ${releases})
  foreach(subject hosts formats)
    add_test(NAME released_${release}_${subject}
             COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${subject}.py)
    set(environment MIDDEN=$<TARGET_FILE:midden> RELEASE=${CMAKE_CURRENT_SOURCE_DIR}/${release})
    set_tests_properties(released_${release}_${subject} PROPERTIES ENVIRONMENT "${environment}")
  endforeach()
endforeach()
