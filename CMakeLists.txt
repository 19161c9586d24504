cmake_minimum_required(VERSION 3.21)
project(
  midden
  VERSION 0.1.0
  DESCRIPTION "Garbage-collected runtime whose collector is chosen at run time"
  LANGUAGES C)

include(cmake/Options.cmake)
include(cmake/Compiler.cmake)
include(cmake/Libraries.cmake)

add_subdirectory(base)
add_subdirectory(gc)
midden_public_library(gc "Midden's Store: a precise garbage-collected heap")
midden_spaces_library()

if(MIDDEN_INTERP)
  add_subdirectory(interp)
  midden_public_library(interp "Midden's Scheme interpreter" gc)
endif()

if(MIDDEN_PROGRAM OR MIDDEN_TESTS)
  add_subdirectory(stress)
endif()
if(MIDDEN_PROGRAM)
  add_subdirectory(runtime)
  add_subdirectory(bench/boundary)
endif()

if(MIDDEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(MIDDEN_INSTALL)
  include(cmake/Install.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL)
  # Everything that gets installed, without the tests.
  add_custom_target(products)
  foreach(product midden midden_manual midden_gc_shared midden_gc_static midden_interp_shared
                  midden_interp_static midden_spaces)
    if(TARGET ${product})
      add_dependencies(products ${product})
    endif()
  endforeach()
endif()
