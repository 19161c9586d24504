midden_unit_test(workloads SOURCES workloads.c LIBRARIES midden_stress)
