if(NOT TARGET midden)
  return()
endif()

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

# language_test(NAME SCRIPT ARGUMENT...): runs a script of this folder on the program.
function(language_test name script)
  add_test(NAME lang_${name} COMMAND Python3::Interpreter -B ${script} $<TARGET_FILE:midden> ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(lang_${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

set(folders core model r7rs library portable)
if(EXISTS /usr/share/doc/scm/examples/r4rstest.scm AND EXISTS /usr/share/slib/Template.scm)
  list(APPEND folders real)
else()
  message(STATUS "The packages scm and slib are missing, so tests/lang/real is left out")
endif()

foreach(folder ${folders})
  language_test(${folder} run.py ${folder})
  language_test(${folder}_stress run.py ${folder} --stress)
endforeach()

# Few of these programs get hot, so they run again with native code for nothing and for everything.
foreach(jit off eager)
  set(arguments ${folders} ../vm/programs --gc=generational --jit=${jit})
  language_test(jit_${jit} run.py ${arguments})
  language_test(jit_${jit}_stress run.py ${arguments} --stress)
endforeach()

language_test(random_guile random/compare.py guile --first=1 --seeds=14)
language_test(random_chez random/compare.py chez --first=101 --seeds=14 --gc-stress)
language_test(repl repl.py)

midden_unit_test(lang_signatures SOURCES signatures.c LIBRARIES midden_interp)
target_compile_definitions(test_lang_signatures
                           PRIVATE SIGNATURES_PATH="${CMAKE_CURRENT_SOURCE_DIR}/support/signatures.scm")
