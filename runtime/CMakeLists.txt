if(NOT TARGET midden_gc)
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

# templates/NAME.EXT becomes the string `const char template_NAME_EXT[]`.
file(GLOB templates CONFIGURE_DEPENDS templates/*)
foreach(template ${templates})
  get_filename_component(name ${template} NAME)
  string(MAKE_C_IDENTIFIER template_${name} symbol)
  add_custom_command(
    OUTPUT ${symbol}.c
    COMMAND ${CMAKE_COMMAND} -DINPUT=${template} -DSYMBOL=${symbol} -P
            ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS ${template} embed.cmake
    VERBATIM)
  list(APPEND sources ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
endforeach()

find_library(JANSSON_LIBRARY jansson REQUIRED)

add_executable(midden ${sources})
set_target_properties(midden PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                        ENABLE_EXPORTS ON)
target_compile_definitions(midden PRIVATE MIDDEN_VERSION="${PROJECT_VERSION}")
# Plug-ins call into the program, so it holds every mdn_ function, used or not.
target_link_libraries(midden PRIVATE -Wl,--whole-archive midden_gc -Wl,--no-whole-archive)
target_link_libraries(midden PRIVATE $<TARGET_NAME_IF_EXISTS:midden_interp>
                                     $<TARGET_NAME_IF_EXISTS:midden_stress> ${JANSSON_LIBRARY} m)

# A sanitizer brings its own malloc.
if(NOT MIDDEN_SANITIZE)
  find_library(JEMALLOC_LIBRARY jemalloc REQUIRED)
  target_link_libraries(midden PRIVATE ${JEMALLOC_LIBRARY})
endif()
