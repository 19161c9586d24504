# A project that uses an installed Midden. The test copies the examples' sources beside this file.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C CXX)

find_package(midden 0.1 REQUIRED)
add_executable(store_shared store.c)
target_link_libraries(store_shared PRIVATE midden::gc)

add_executable(store_static store.c)
target_link_libraries(store_static PRIVATE midden::gc_static)

set(CMAKE_CXX_STANDARD 17)
foreach(source host.c manners.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name}_shared ${source})
  target_link_libraries(${name}_shared PRIVATE midden::interp ${CMAKE_DL_LIBS})
  add_executable(${name}_static ${source})
  target_link_libraries(${name}_static PRIVATE midden::interp_static)
endforeach()

# These two see the headers and link nothing.
get_target_property(headers midden::gc INTERFACE_INCLUDE_DIRECTORIES)
add_library(plugin MODULE simple.c)
target_include_directories(plugin PRIVATE ${headers})
add_executable(late_loader late_loader.c)
target_include_directories(late_loader PRIVATE ${headers})
target_link_libraries(late_loader PRIVATE ${CMAKE_DL_LIBS})
