/* Turns sites that are return addresses into sites that are names. */
#ifndef GC_MEASURE_NATIVE_SITES_H
#define GC_MEASURE_NATIVE_SITES_H

#include "gc/measure/sites.h"

#include <stdbool.h>

/* Adds each site's bytes to the site in `named` that has its functions. Returns false when out of
 * memory. */
bool native_sites_name(const site_table *native, site_table *named);

#endif
