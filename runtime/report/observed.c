#include "runtime/report/observed.h"

#include "interp/values/record.h"
#include "stress/workloads/workload.h"

static bool is_record(const observed_heap *heap, mdn_value object) {
    return heap->interp && mdn_type(object) == TYPE_RECORD;
}

uint64_t observed_type_of(const observed_heap *heap, mdn_value object) {
    return is_record(heap, object) ? mdn_slots(object)[0].bits : mdn_type(object);
}

short_text observed_type_name(const observed_heap *heap, mdn_value object) {
    if (is_record(heap, object)) {
        size_t length;
        const char *name = record_type_name(mdn_slots(object)[0], &length);
        return format_label("%.*s", (int)length, name);
    }
    uint16_t type = mdn_type(object);
    const char *name = heap->interp ? mdn_interp_type_name(type) : workload_type_name(type);
    return name ? format_label("%s", name) : format_label("type %u", type);
}
