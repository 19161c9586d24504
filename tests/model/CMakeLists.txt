if(NOT TARGET midden)
  return()
endif()

midden_unit_test(model SOURCES modes.c ../syntax/expect.c LIBRARIES midden_interp)
target_compile_definitions(test_model PRIVATE FILES="")

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

# model_test(NAME SCRIPT ARGUMENT...): runs a script of the language tests.
function(model_test name script)
  add_test(NAME model_${name} COMMAND Python3::Interpreter -B ${script} $<TARGET_FILE:midden> ${ARGN}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests/lang)
endfunction()

# The model must print what the VM prints, but for the programs whose header says that it cannot.
foreach(folder core library r7rs portable)
  model_test(${folder} run.py ${folder} --engine=model)
endforeach()
file(GLOB programs CONFIGURE_DEPENDS ../lang/core/* ../lang/library/* ../lang/r7rs/*)
list(FILTER programs INCLUDE REGEX "(control|expressions|macros|weak|temporaries)\\.[a-z]+$")
model_test(language_stress run.py ${programs} --engine=model --stress)
model_test(random random/compare.py "$<TARGET_FILE:midden> run" --first=201 --seeds=14 --engine=model)
model_test(examples run.py ${PROJECT_SOURCE_DIR}/examples/model)
model_test(examples_stress run.py ${PROJECT_SOURCE_DIR}/examples/model --engine=model --stress)
