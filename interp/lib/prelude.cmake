file(GLOB_RECURSE prelude_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.scm)
set(prelude_script ${CMAKE_CURRENT_LIST_DIR}/embed_prelude.cmake)
set(prelude_table ${CMAKE_CURRENT_BINARY_DIR}/prelude_definitions.c)
add_custom_command(OUTPUT ${prelude_table}
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=${prelude_table} -P ${prelude_script}
                   DEPENDS ${prelude_files} ${prelude_script}
                   COMMENT "Embedding the prelude" VERBATIM)
target_sources(midden_interp PRIVATE ${prelude_table})
