# The workloads as separate programs, one for each allocator: `cmake --build build -t peers`.
# Midden itself needs none of them.
add_custom_target(peers)

function(midden_driver allocator)
  add_executable(on-${allocator} EXCLUDE_FROM_ALL driver.c on_${allocator}.c)
  set_target_properties(on-${allocator} PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                   ${PROJECT_BINARY_DIR}/bench ENABLE_EXPORTS ON)
  target_link_libraries(on-${allocator} PRIVATE ${ARGN} m)
  add_dependencies(peers on-${allocator})
endfunction()

function(midden_peer allocator library)
  file(GLOB workloads CONFIGURE_DEPENDS ../workloads/*.c)
  midden_driver(${allocator} ${library})
  target_sources(on-${allocator} PRIVATE ${workloads})
  target_compile_definitions(on-${allocator} PRIVATE WORKLOADS_ON_PEER ${ARGN})
  # Calls go straight to the library, as they would if it were linked statically.
  target_compile_options(on-${allocator} PRIVATE -fno-plt)
  # Tools see each workload once, as it is on the Store.
  set_target_properties(on-${allocator} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

find_library(JEMALLOC_LIBRARY jemalloc)
find_library(BOEHM_LIBRARY gc)

# A sanitizer brings its own malloc.
if(JEMALLOC_LIBRARY AND NOT MIDDEN_SANITIZE)
  midden_driver(store midden_stress -Wl,--no-as-needed ${JEMALLOC_LIBRARY})
  midden_peer(malloc ${JEMALLOC_LIBRARY})
  if(BOEHM_LIBRARY)
    midden_peer(boehm ${BOEHM_LIBRARY} PEER_IS_BOEHM)
  endif()
endif()
