if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_C_FLAGS_RELEASE "-O2 -g1 -DNDEBUG")
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -fno-semantic-interposition)
# Inside a project that names no build type, an unoptimised collector would surprise.
add_compile_options($<$<CONFIG:>:-O2>)
# Public headers are included as <midden/store.h>, all others by their path from the top.
include_directories(${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR})

if(MIDDEN_WERROR)
  add_compile_options(-Werror)
endif()
if(MIDDEN_SANITIZE)
  add_compile_options(-fsanitize=${MIDDEN_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${MIDDEN_SANITIZE})
endif()
# The counters live in a mapped file, so a child that crashes or is killed counts too.
if(MIDDEN_COVERAGE)
  add_compile_options(-fprofile-instr-generate -fcoverage-mapping -fprofile-update=atomic
                      "SHELL:-mllvm -runtime-counter-relocation"
                      -fprofile-list=${PROJECT_SOURCE_DIR}/cmake/coverage.list)
  add_link_options(-fprofile-instr-generate)
endif()
