if(NOT TARGET midden)
  return()
endif()

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

function(course_test name)
  add_test(NAME courses_${name} COMMAND Python3::Interpreter -B ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(courses_${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

set(run ../lang/run.py $<TARGET_FILE:midden> sicp plai racket srfi)
course_test(programs ${run})
course_test(stress ${run} --stress)
course_test(model ${run} --engine=model --gc=generational)
course_test(commands test_courses.py $<TARGET_FILE:midden>)

# Midden takes no part in this one, so once is enough.
if(NOT MIDDEN_SANITIZE)
  course_test(oracle oracle.py sicp plai racket)
endif()
