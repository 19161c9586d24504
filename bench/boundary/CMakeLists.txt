# Calls across the C boundary, beside Lua's. Both libraries are linked statically.
find_library(LUA_ARCHIVE liblua5.4.a)
find_path(LUA_HEADERS lua.h PATH_SUFFIXES lua5.4)

if(LUA_ARCHIVE AND LUA_HEADERS)
  add_executable(calls EXCLUDE_FROM_ALL calls.c)
  set_target_properties(calls PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  target_include_directories(calls SYSTEM PRIVATE ${LUA_HEADERS})
  target_link_libraries(calls PRIVATE midden_interp ${LUA_ARCHIVE} m)
  add_dependencies(peers calls)
  if(MIDDEN_TESTS)
    # The program checks the result of each call.
    set_target_properties(calls PROPERTIES EXCLUDE_FROM_ALL OFF)
  endif()
endif()
