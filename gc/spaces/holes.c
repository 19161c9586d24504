#include "gc/spaces/holes.h"

#include "base/bitmap.h"
#include "base/poison.h"
#include "base/units.h"

#include <string.h>

/* Both words are stored under the poison pattern, so a stale reader still finds nonsense. */
struct hole {
    uintptr_t next;
    size_t bytes;
};

void holes_clear(hole_lists *lists) {
    memset(lists->nonempty, 0, sizeof lists->nonempty);
    lists->bytes = 0;
}

void holes_add(hole_lists *lists, char *start, size_t bytes) {
    if (bytes < sizeof(hole)) {
        return;
    }
    size_t list = size_min(bytes / WORD_BYTES, HOLE_LISTS - 1);
    hole *next = bitmap_test(lists->nonempty, list) ? lists->first[list] : NULL;
    if (lists->poisoned) {
        mdn_gc_unpoison(start, sizeof(hole));
    }
    *(hole *)start = (hole){(uintptr_t)next ^ POISON_WORD, bytes ^ POISON_WORD};
    if (lists->poisoned) {
        poison_forbid(start, sizeof(hole));
    }
    lists->first[list] = (hole *)start;
    lists->bytes += bytes;
    bitmap_set(lists->nonempty, list);
}

mdn_buffer holes_take(hole_lists *lists, size_t bytes) {
    size_t list = bitmap_find(lists->nonempty, bytes / WORD_BYTES, HOLE_LISTS, true);
    if (list == HOLE_LISTS) {
        return (mdn_buffer){0};
    }
    hole *taken = lists->first[list];
    if (lists->poisoned) {
        mdn_gc_unpoison(taken, sizeof *taken);
    }
    size_t size = taken->bytes ^ POISON_WORD;
    lists->first[list] = (hole *)(taken->next ^ POISON_WORD);
    lists->bytes -= size;
    if (lists->first[list]) {
        __builtin_prefetch(lists->first[list], 1);
    } else {
        bitmap_clear(lists->nonempty, list);
    }
    return (mdn_buffer){(char *)taken, (char *)taken + size};
}
