#include "base/paged_array.h"

#include "base/units.h"

#include <sys/mman.h>
#include <unistd.h>

/* ThreadSanitizer knows mmap but not mremap, so the new place comes from the first. */
static void *grow(void *pages, size_t old_bytes, size_t bytes) {
    void *place = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (place != MAP_FAILED && old_bytes > 0 &&
        mremap(pages, old_bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, place) == MAP_FAILED) {
        munmap(place, bytes);
        return MAP_FAILED;
    }
    return place;
}

bool paged_resize(void *items, size_t *capacity, size_t wanted, size_t item_bytes) {
    size_t page = (size_t)getpagesize();
    size_t old_bytes = round_up(*capacity * item_bytes, page);
    size_t bytes = round_up(wanted * item_bytes, page);
    void *pages;
    memcpy(&pages, items, sizeof pages);
    if (bytes == old_bytes) {
        return true;
    }
    if (bytes < old_bytes) {
        munmap((char *)pages + bytes, old_bytes - bytes);
        pages = bytes > 0 ? pages : NULL;
    } else {
        pages = grow(pages, old_bytes, bytes);
    }
    if (pages == MAP_FAILED) {
        return false;
    }
    memcpy(items, &pages, sizeof pages);
    *capacity = bytes / item_bytes;
    return true;
}

bool paged_trim(void *items, size_t *capacity, size_t needed, size_t item_bytes,
                size_t most_bytes) {
    /* Giving back a little only to fault it in again costs more than it saves. */
    size_t kept = 2 * needed + 256 * KIB / item_bytes;
    size_t goal = size_max(kept, size_excess(*capacity, most_bytes / item_bytes));
    return *capacity <= kept || !paged_resize(items, capacity, goal, item_bytes) || goal == kept;
}
