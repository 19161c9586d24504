find_library(GMP_LIBRARY gmp REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(midden_interp STATIC ${sources})
target_link_libraries(midden_interp PUBLIC midden_gc ${GMP_LIBRARY} ${UTF8PROC_LIBRARY} m)

include(lib/prelude.cmake OPTIONAL)
