find_library(GMP_LIBRARY gmp REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
if(MIDDEN_JIT AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  list(FILTER sources EXCLUDE REGEX "/native/absent\\.c$")
else()
  list(FILTER sources EXCLUDE REGEX "/interp/native/[^/]*$")
  list(APPEND sources native/absent.c)
endif()
add_library(midden_interp STATIC ${sources})
target_link_libraries(midden_interp PUBLIC midden_gc ${GMP_LIBRARY} ${UTF8PROC_LIBRARY} m Threads::Threads)

# The dispatch loop wants a jump of its own at the end of each handler.
set(loop_options -fno-math-errno -fno-stack-protector -fcf-protection=none)
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  list(APPEND loop_options -fno-gcse -fno-crossjumping -fno-tree-tail-merge -fno-tree-slp-vectorize
                           -falign-jumps=32)
endif()
if(MIDDEN_SANITIZE)
  list(APPEND loop_options -DVM_OUTLINED_INSTRUCTIONS)
endif()
set_source_files_properties(vm/loop.c PROPERTIES COMPILE_OPTIONS "${loop_options}")

include(lib/prelude.cmake OPTIONAL)
