#include "base/region.h"

#include "base/units.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

static size_t system_page_bytes(void) {
    return (size_t)getpagesize();
}

bool region_reserve(region *area, size_t bytes) {
    bytes = round_up(size_max(bytes, 1), system_page_bytes());
    size_t padding = bytes > HUGE_PAGE_BYTES ? HUGE_PAGE_BYTES : 0;
    char *start = mmap(NULL, bytes + padding, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) {
        return false;
    }
    *area = (region){start, bytes};
    if (padding) {
        area->base = (char *)round_up((uintptr_t)start, HUGE_PAGE_BYTES);
        size_t before = (size_t)(area->base - start);
        if (before) {
            munmap(start, before);
        }
        munmap(area->base + bytes, padding - before);
        /* Some systems give huge pages unasked, which a low-pause collector cannot afford. */
        madvise(area->base, bytes, MADV_NOHUGEPAGE);
    }
    return true;
}

void region_prefer_huge_pages(const region *area) {
    if (area->bytes >= 4 * HUGE_PAGE_BYTES) {
        madvise(area->base + HUGE_PAGE_BYTES, area->bytes - HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    }
}

void region_populate(const region *area) {
#ifdef MADV_POPULATE_WRITE
    size_t offset = (uintptr_t)area->base % system_page_bytes();
    madvise(area->base - offset, area->bytes + offset, MADV_POPULATE_WRITE);
#else
    (void)area;
#endif
}

void region_make_huge(const region *area) {
    madvise(area->base, area->bytes, MADV_HUGEPAGE);
    for (size_t offset = 0; offset < area->bytes; offset += PAGE_BYTES) {
        ((volatile char *)area->base)[offset] = 0;
    }
    /* The huge pages stay; but once released, the range must fault in small ones. */
    madvise(area->base, area->bytes, MADV_NOHUGEPAGE);
}

void region_release(const region *area, size_t offset, size_t bytes) {
    size_t page = system_page_bytes();
    size_t from = round_up(offset, page);
    size_t to = (offset + bytes) / page * page;
    if (from < to) {
        madvise(area->base + from, to - from, MADV_DONTNEED);
    }
}

void region_destroy(region *area) {
    if (area->base) {
        munmap(area->base, area->bytes);
    }
    *area = (region){0};
}
