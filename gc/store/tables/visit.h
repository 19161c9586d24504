/* Visiting places that may hold immediates. */
#ifndef GC_STORE_TABLES_VISIT_H
#define GC_STORE_TABLES_VISIT_H

#include <midden/collector.h>

static inline void visit_value(mdn_value *place, mdn_slot_visitor *visit, void *context) {
    if (mdn_is_ref(*place)) {
        visit(context, place);
    }
}

/* Returns `count`. */
static inline size_t visit_values(mdn_value *places, size_t count, mdn_slot_visitor *visit,
                                  void *context) {
    for (size_t index = 0; index < count; index++) {
        visit_value(&places[index], visit, context);
    }
    return count;
}

#endif
