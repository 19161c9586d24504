/* Holds the memory of the process against the size of the heap. A collector that tells the Store
 * of memory that it gave back, but keeps it, is right by every other measure. */
#include "stress/check/audit.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A malloc block for each small object, and a copy of each, come to six times the heap. */
enum { OVERHEAD_FACTOR = 8, OVERHEAD_FIXED = 64 << 20, BYTES_BETWEEN_WEIGHINGS = 32 << 20 };

size_t sanitizer_allocated_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes")
    __attribute__((weak, visibility("default")));

/* Sanitizers and the checked mode hold on to freed memory. */
static bool is_instrumented(void) {
#ifdef MDN_CHECKED
    return true;
#else
    return sanitizer_allocated_bytes != NULL;
#endif
}

/* Zero if it is unknown or means nothing. */
static size_t resident_bytes(void) {
    char text[4096] = {0};
    int file = is_instrumented() ? -1 : open("/proc/self/status", O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return 0;
    }
    const char *line = read(file, text, sizeof text - 1) > 0 ? strstr(text, "VmRSS:") : NULL;
    close(file);
    return line ? strtoull(line + strlen("VmRSS:"), NULL, 10) * 1024 : 0;
}

void audit_resident_begin(oracle *self) {
    self->resident_at_start = resident_bytes();
    self->next_weighing = BYTES_BETWEEN_WEIGHINGS;
}

void audit_resident(oracle *self, size_t peak_heap_bytes) {
    if (self->crowd || self->allocated_bytes < self->next_weighing) {
        return;
    }
    self->next_weighing = self->allocated_bytes + BYTES_BETWEEN_WEIGHINGS;
    size_t own = self->resident_at_start + self->graph.used + self->unmeasured_bytes +
                 self->graph.objects * sizeof(void *) + sizeof self->frames + sizeof self->fields;
    size_t resident = resident_bytes();
    if (resident > own + OVERHEAD_FACTOR * peak_heap_bytes + OVERHEAD_FIXED) {
        oracle_fail(self,
                    "the heap never had more than %zu bytes, but the process has grown by %zu: "
                    "memory that was uncommitted is not freed",
                    peak_heap_bytes, resident - own);
    }
}
