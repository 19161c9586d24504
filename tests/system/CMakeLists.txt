midden_unit_test(store_system SOURCES limits.c)
