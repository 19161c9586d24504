#include "state.h"

void library_check_room(mdn_interp *interp, size_t count, size_t size) {
    if (count > interp->library->heap_limit / size) {
        fail_with(interp, ERROR_MEMORY, VALUE_UNBOUND,
                  "out of memory: the result needs more than the heap limit of %zu bytes",
                  interp->library->heap_limit);
    }
}
