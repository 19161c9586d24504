include(CMakeDependentOption)

find_library(GMP_LIBRARY gmp)
find_library(UTF8PROC_LIBRARY utf8proc)
find_library(CUNIT_LIBRARY cunit)

# Inside another project, a missing dependency of the language must not cost it the Store.
set(interp_default OFF)
if(PROJECT_IS_TOP_LEVEL OR (GMP_LIBRARY AND UTF8PROC_LIBRARY))
  set(interp_default ON)
endif()

option(MIDDEN_INTERP "Build the interpreter; without it, only the Store" ${interp_default})
cmake_dependent_option(MIDDEN_PROGRAM "Build the program" ${PROJECT_IS_TOP_LEVEL} MIDDEN_INTERP OFF)
set(tests_default OFF)
if(PROJECT_IS_TOP_LEVEL AND MIDDEN_PROGRAM AND CUNIT_LIBRARY)
  set(tests_default ON)
endif()
option(MIDDEN_TESTS "Build the tests; without the program, those of the Store" ${tests_default})
option(MIDDEN_JIT "Compile hot code to x86-64; without it, the VM runs everything" ON)
option(MIDDEN_INSTALL "Add the rules for installing" ${PROJECT_IS_TOP_LEVEL})
option(MIDDEN_WERROR "Treat warnings as errors" OFF)
option(MIDDEN_COVERAGE "Count the lines that run; needs Clang" OFF)
set(MIDDEN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
