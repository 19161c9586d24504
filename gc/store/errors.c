#include "gc/store/errors.h"

#include "gc/store/heap.h"

#include <stdarg.h>
#include <stdio.h>

size_text error_size_text(size_t bytes) {
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    double amount = (double)bytes;
    for (; amount >= 1024; unit++) {
        amount /= 1024;
    }
    size_text result;
    snprintf(result.text, sizeof result.text, "%.4g %s", amount, units[unit]);
    return result;
}

mdn_status error_set(mdn_error *error, mdn_status status, const char *format, ...) {
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return status;
}

mdn_status error_no_memory(mdn_error *error, const char *purpose) {
    return error_set(error, MDN_ERROR_MEMORY, "out of memory: the system refused memory for %s",
                     purpose);
}

mdn_status error_no_addresses(mdn_error *error, size_t heap_limit) {
    return error_set(error, MDN_ERROR_MEMORY,
                     "out of memory: the system refused address space for a heap with a limit of "
                     "%s, which reserves up to five times that; set a lower heap limit, or raise "
                     "ulimit -v, vm.max_map_count or vm.overcommit_memory",
                     error_size_text(heap_limit).text);
}

const mdn_error *mdn_store_error(const mdn_store *store) {
    return heap_of(store)->conditions.corrupt ? &heap_of(store)->corruption
                                              : &mutator_of(store)->error;
}
