# The workloads as separate programs, one for each allocator: `cmake --build build -t peers`.
# Midden itself needs none of them.
add_custom_target(peers)

set(MIDDEN_BASELINE "" CACHE PATH "Another checkout, built in its build/, to benchmark against")

function(midden_driver name allocator)
  add_executable(on-${name} EXCLUDE_FROM_ALL driver.c on_${allocator}.c)
  set_target_properties(on-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench
                                              ENABLE_EXPORTS ON)
  target_link_libraries(on-${name} PRIVATE ${ARGN} m pthread)
  add_dependencies(peers on-${name})
endfunction()

# A driver with a copy of the workloads that is compiled for it alone.
function(midden_rival name allocator)
  file(GLOB workloads CONFIGURE_DEPENDS ../workloads/*.c)
  midden_driver(${name} ${allocator} ${ARGN})
  target_sources(on-${name} PRIVATE ${workloads})
  # Tools see each workload once, as it is on the Store.
  set_target_properties(on-${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

function(midden_peer allocator library)
  midden_rival(${allocator} ${allocator} ${library})
  target_compile_definitions(on-${allocator} PRIVATE WORKLOADS_ON_PEER ${ARGN})
  # Calls go straight to the library, as they would if it were linked statically.
  target_compile_options(on-${allocator} PRIVATE -fno-plt)
endfunction()

find_library(JEMALLOC_LIBRARY jemalloc)
find_library(BOEHM_LIBRARY gc)

# A sanitizer brings its own malloc.
if(JEMALLOC_LIBRARY AND NOT MIDDEN_SANITIZE)
  set(jemalloc -Wl,--no-as-needed ${JEMALLOC_LIBRARY})
  midden_driver(store store midden_stress ${jemalloc})
  midden_peer(malloc ${JEMALLOC_LIBRARY})
  if(BOEHM_LIBRARY)
    # With GC_THREADS each new thread is registered, and the first starts the parallel marker.
    midden_peer(boehm ${BOEHM_LIBRARY} PEER_IS_BOEHM GC_THREADS)
  endif()
  if(MIDDEN_BASELINE)
    midden_rival(baseline store ${MIDDEN_BASELINE}/build/gc/libmidden_gc.a ${CMAKE_DL_LIBS} ${jemalloc})
    file(GLOB base_library ${MIDDEN_BASELINE}/build/base/libmidden_base.a)
    target_link_libraries(on-baseline PRIVATE ${base_library})
    target_include_directories(on-baseline BEFORE PRIVATE ${MIDDEN_BASELINE}/include)
    if(NOT EXISTS ${MIDDEN_BASELINE}/include/midden/threads.h)
      target_compile_definitions(on-baseline PRIVATE WORKLOADS_WITHOUT_THREADS)
    endif()
  endif()
endif()
