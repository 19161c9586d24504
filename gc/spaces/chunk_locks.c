#include "gc/spaces/chunk_locks.h"

static void let_go(const holdings *own, uint32_t *held) {
    if (*held > 0) {
        spin_release(&own->locks[*held - 1]);
        *held = 0;
    }
}

void holdings_let_go(holdings *own) {
    for (size_t index = 0; index < HELD_CHUNKS; index++) {
        let_go(own, &own->chunks[index]);
    }
}

static bool try_to_hold(holdings *own, size_t chunk) {
    if (!holdings_have(own, chunk) && spin_try(&own->locks[chunk])) {
        let_go(own, holdings_place(own, chunk));
        *holdings_place(own, chunk) = (uint32_t)chunk + 1;
    }
    return holdings_have(own, chunk);
}

void holdings_take(holdings *own, size_t first, size_t last) {
    for (unsigned turns = 0; !try_to_hold(own, first) || !try_to_hold(own, last);) {
        holdings_let_go(own);
        spin_wait(&turns);
    }
}
