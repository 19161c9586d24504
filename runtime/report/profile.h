/* --heap-profile: allocation sites as folded stacks. */
#ifndef RUNTIME_REPORT_PROFILE_H
#define RUNTIME_REPORT_PROFILE_H

#include "runtime/options/store.h"
#include "runtime/report/observed.h"

#include <midden/measure.h>

mdn_profiler *profile_start(observed_heap *heap, const host_settings *settings);

/* Says why when it fails. */
bool profile_save(mdn_profiler *profiler, const char *path);

#endif
