find_library(GMP_LIBRARY gmp REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(midden_interp STATIC ${sources})
target_link_libraries(midden_interp PUBLIC midden_gc ${GMP_LIBRARY} ${UTF8PROC_LIBRARY} m Threads::Threads)

# The dispatch loop wants a jump of its own at the end of each handler. Sanitizers take minutes over
# the fused handlers, which only repeat the plain ones.
set_source_files_properties(vm/loop.c PROPERTIES
  COMPILE_OPTIONS "-fno-math-errno;-fno-stack-protector;-fcf-protection=none;$<$<C_COMPILER_ID:GNU>:-fno-gcse;-fno-crossjumping;-fno-tree-tail-merge;-fno-tree-slp-vectorize>"
  COMPILE_DEFINITIONS "$<$<BOOL:${MIDDEN_SANITIZE}>:VM_WITHOUT_FUSION>")

include(lib/prelude.cmake OPTIONAL)
