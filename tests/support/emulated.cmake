# What the tests need in a cross build, whose programs run under qemu-user.
target_sources(midden_test_support PRIVATE support/cunit_stand_in.c)

# CUnit's headers are the same for every processor.
find_path(CUNIT_HEADERS CUnit/CUnit.h REQUIRED NO_CMAKE_FIND_ROOT_PATH)
file(COPY ${CUNIT_HEADERS}/CUnit DESTINATION headers)
target_include_directories(midden_test_support SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/headers)

target_sources(midden_test_support INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/support/emulated_system.c)
target_link_options(midden_test_support INTERFACE LINKER:--wrap=sysconf,--wrap=pthread_create)
