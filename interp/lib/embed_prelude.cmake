# cmake -DOUTPUT=FILE.c -P embed_prelude.cmake: writes the table that prelude.h declares.
# A definition starts at the margin and runs to the next line that does.
file(GLOB files ${CMAKE_CURRENT_LIST_DIR}/prelude/*.scm)
foreach(file ${files})
  file(READ ${file} rest)
  while(rest MATCHES "\n(\\(define(-syntax)? \\(?([^ )\n]+)[^\n]*(\n [^\n]*)*)(.*)")
    set(name "${CMAKE_MATCH_3}")
    set(rest "${CMAKE_MATCH_5}")
    set(text "${CMAKE_MATCH_1}")
    if(DEFINED "text_${name}")
      message(FATAL_ERROR "${file}: ${name} is defined twice")
    endif()
    set("text_${name}" "${text}")
    list(APPEND names "${name}")
  endwhile()
endforeach()

list(SORT names)
list(LENGTH names count)
foreach(name ${names})
  string(LENGTH "${text_${name}}" length)
  string(REGEX REPLACE "([\\\"?])" "\\\\\\1" text "${text_${name}}")
  string(REPLACE "\n" "\\n" text "${text}")
  string(APPEND rows "    {\"${name}\", \"${text}\", ${length}},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"interp/lib/prelude.h\"

const prelude_definition prelude_definitions[] = {\n${rows}};
const size_t prelude_definition_count = ${count};\n")
