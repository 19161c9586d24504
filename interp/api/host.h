/* The border between a host and running code. */
#ifndef INTERP_API_HOST_H
#define INTERP_API_HOST_H

#include "interp/instance/interp.h"

/* What interp->call_host is. */
primitive_function host_call;

#endif
