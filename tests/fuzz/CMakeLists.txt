# The fuzzers need Clang, and coverage from the whole build.
if(NOT MIDDEN_SANITIZE MATCHES fuzzer-no-link)
  return()
endif()

set(MIDDEN_FUZZ_SECONDS 600 CACHE STRING "How long the target `fuzz` runs each fuzzer")
add_custom_target(fuzz)

# A short seeded run from a fresh corpus as a test, and a long run as part of the target `fuzz`.
function(fuzzer name library runs)
  add_executable(fuzz_${name} ${name}.c)
  target_link_libraries(fuzz_${name} PRIVATE ${library})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  set(run ${CMAKE_CURRENT_SOURCE_DIR}/run $<TARGET_FILE:fuzz_${name}>)
  add_test(NAME fuzz_${name} COMMAND bash -c "rm -rf $0 && \"$@\" $0 -seed=1 -runs=${runs}"
                                     ${name}-short ${run})
  add_custom_target(run_fuzz_${name} ${run} ${name} -max_total_time=${MIDDEN_FUZZ_SECONDS}
                    DEPENDS fuzz_${name} USES_TERMINAL VERBATIM)
  add_dependencies(fuzz run_fuzz_${name})
endfunction()

fuzzer(store midden_stress 500)
fuzzer(language midden_interp 1500)
target_link_options(fuzz_language PRIVATE LINKER:--wrap=open,--wrap=fopen,--wrap=unlink)
