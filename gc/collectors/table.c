#include "gc/collectors/builtin.h"

static const mdn_collector *const table[] = {
    &generational_collector, &incremental_collector, &mark_compact_collector, &mark_sweep_collector,
    &semi_space_collector,   &refcount_collector,    &nogc_collector,
};

const mdn_collector *mdn_collector_at(size_t index) {
    return index < sizeof table / sizeof(void *) ? table[index] : NULL;
}
