midden_unit_test(threads_sharing SOURCES sharing.c ../gc/fixture.c)
