file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/(main|manual/generate)\\.c$")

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

add_library(midden_commands OBJECT ${sources})
target_compile_definitions(midden_commands PUBLIC MIDDEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(midden_commands PUBLIC midden_interp midden_stress ${JANSSON_LIBRARY} m)

add_executable(midden main.c)
set_target_properties(midden PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                        ENABLE_EXPORTS ON)
# Plug-ins call into the program, so it holds every mdn_ function, used or not.
target_link_libraries(midden PRIVATE -Wl,--whole-archive midden_gc -Wl,--no-whole-archive
                                     midden_commands)

# A sanitizer brings its own malloc.
if(NOT MIDDEN_SANITIZE)
  # The shared jemalloc loads the C++ and GCC runtimes, which adds a third to the start-up time.
  find_library(PROGRAM_JEMALLOC NAMES libjemalloc_pic.a jemalloc REQUIRED)
  # The Store's references are weak, and would pull nothing from an archive.
  target_link_libraries(midden PRIVATE -Wl,--undefined=mallocx ${PROGRAM_JEMALLOC} m -static-libgcc)
endif()

# The man page comes from the same tables as --help.
add_executable(midden_manual_generator manual/generate.c)
target_link_libraries(midden_manual_generator PRIVATE midden_commands)
add_custom_command(
  OUTPUT ${PROJECT_BINARY_DIR}/midden.1
  COMMAND midden_manual_generator ${CMAKE_CURRENT_SOURCE_DIR}/manual/midden.1.in
          ${PROJECT_BINARY_DIR}/midden.1
  DEPENDS midden_manual_generator manual/midden.1.in
  VERBATIM)
add_custom_target(midden_manual ALL DEPENDS ${PROJECT_BINARY_DIR}/midden.1)
