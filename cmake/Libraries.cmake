# Each part builds one plain static library, midden_PART, whose internal names the program and the
# tests can reach. What hosts link is made here from the same objects, and shows only mdn_ names.
include(GNUInstallDirs)

# midden_public_library(PART DESCRIPTION [BASE]) defines midden::PART and midden::PART_static. BASE
# is the part that this one builds on.
function(midden_public_library part description)
  set(base ${ARGN})
  get_target_property(system_libraries midden_${part} LINK_LIBRARIES)
  list(FILTER system_libraries EXCLUDE REGEX "^midden_")
  list(TRANSFORM system_libraries REPLACE "^Threads::Threads$" pthread)
  # By name, not by path, so that an installed package works on another machine.
  list(TRANSFORM system_libraries REPLACE "^.*/lib([^/]+)\\.(so|a)$" "\\1" OUTPUT_VARIABLE names)
  # Link-time optimisation would leave no machine code for `ld -r` to join.
  set_target_properties(midden_${part} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)

  add_library(midden_${part}_shared SHARED $<TARGET_OBJECTS:midden_${part}>)
  add_dependencies(midden_${part}_shared midden_${part})
  target_link_libraries(midden_${part}_shared PRIVATE midden_base ${system_libraries})
  # Calls within the library stay direct, as they are in the program.
  target_link_options(midden_${part}_shared PRIVATE LINKER:-Bsymbolic-functions)
  set_target_properties(
    midden_${part}_shared
    PROPERTIES VERSION ${PROJECT_VERSION}
               SOVERSION ${PROJECT_VERSION_MAJOR}
               EXPORT_NAME ${part}
               MIDDEN_DESCRIPTION "${description}"
               MIDDEN_SYSTEM_LIBRARIES "${names}")

  # Hidden names still clash in a static link. Joined into one object, they can be made local.
  set(joined ${PROJECT_BINARY_DIR}/midden-${part}.o)
  add_custom_command(
    OUTPUT ${joined}
    COMMAND ${CMAKE_LINKER} -r --whole-archive $<TARGET_FILE:midden_${part}> --no-whole-archive
            $<TARGET_FILE:midden_base> -o ${joined}
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden ${joined}
    DEPENDS midden_${part} midden_base
    VERBATIM)
  add_library(midden_${part}_static STATIC ${joined})
  target_link_libraries(midden_${part}_static INTERFACE $<BUILD_INTERFACE:${system_libraries}>
                                                        $<INSTALL_INTERFACE:${names}>)
  set_target_properties(midden_${part}_static PROPERTIES EXPORT_NAME ${part}_static)

  foreach(kind shared static)
    set(library midden_${part}_${kind})
    set_target_properties(${library} PROPERTIES OUTPUT_NAME midden-${part} LINKER_LANGUAGE C)
    target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    if(base)
      target_link_libraries(${library} PUBLIC midden_${base}_${kind})
    endif()
  endforeach()
  if(base)
    set_target_properties(midden_${part}_shared PROPERTIES INSTALL_RPATH $ORIGIN)
  else()
    # A plug-in finds the Store's functions in the host that was linked with them.
    target_link_options(midden_${part}_static INTERFACE LINKER:--export-dynamic-symbol=mdn_*)
  endif()

  add_library(midden::${part} ALIAS midden_${part}_shared)
  add_library(midden::${part}_static ALIAS midden_${part}_static)
endfunction()

# midden::spaces, for plug-ins: the objects of gc/spaces and base/ as they are. A plug-in holds its own
# copy of those it uses, and gets the mdn_ functions from its host.
function(midden_spaces_library)
  add_library(midden_spaces STATIC "$<FILTER:$<TARGET_OBJECTS:midden_gc>,INCLUDE,midden_gc.dir/[./]*spaces/>"
                                   $<TARGET_OBJECTS:midden_base>)
  add_dependencies(midden_spaces midden_gc midden_base)
  set_target_properties(midden_spaces PROPERTIES OUTPUT_NAME midden-spaces EXPORT_NAME spaces
                                                 LINKER_LANGUAGE C)
  target_link_libraries(midden_spaces INTERFACE m pthread)
  target_compile_definitions(midden_spaces INTERFACE _GNU_SOURCE)
  target_include_directories(
    midden_spaces
    INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/midden-spaces>)
  add_library(midden::spaces ALIAS midden_spaces)
endfunction()
