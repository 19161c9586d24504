# These link hosts without sanitizers, as users do.
if(MIDDEN_SANITIZE OR NOT MIDDEN_INSTALL)
  return()
endif()

foreach(name program libraries consumer plugins fetch package)
  add_test(NAME install_${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh
                                        ${PROJECT_BINARY_DIR})
  set_tests_properties(install_${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
