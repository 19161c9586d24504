cmake_minimum_required(VERSION 3.20)
project(midden VERSION 0.1.0 LANGUAGES C)

include(cmake/Compiler.cmake)

foreach(part gc interp stress runtime)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()

enable_testing()
add_subdirectory(tests)
