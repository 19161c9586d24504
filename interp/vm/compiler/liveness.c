/* Which of the mapped registers each instruction, or one after it, will read. A set only ever
 * grows and has 64 members at most, so the work is linear whatever the loops. */
#include "instruction.h"

typedef struct predecessor {
    instruction *item;
    struct predecessor *next;
} predecessor;

static uint64_t live_before(const instruction *item) {
    uint64_t live = instruction_falls_through(item) ? item->next->live : 0;
    if (instruction_jumps(item)) {
        live |= item->jump->live;
    } else if (instruction_is_call(item)) {
        live &= instruction_register_range(0, item->target);
    } else if (instruction_computes(item)) {
        live &= ~instruction_register_range(item->target, 1);
    }
    return live | instruction_reads(item);
}

void compute_liveness(instruction *first, memory_arena *scratch) {
    ARENA_LIST(instruction *) pending = {0};
    for (instruction *item = first; item; item = item->next) {
        if (instruction_jumps(item)) {
            predecessor *link = ARENA_NEW(scratch, predecessor);
            *link = (predecessor){item, item->jump->jumpers};
            item->jump->jumpers = link;
        }
        if (!instruction_falls_through(item)) {
            ARENA_PUSH(scratch, &pending, item);
        }
        item->marked = false;
    }
    /* `marked` says that it has been visited. */
    while (pending.count > 0) {
        instruction *item = pending.items[--pending.count];
        do {
            uint64_t live = live_before(item);
            if (item->marked && live == item->live) {
                break;
            }
            item->marked = true;
            item->live = live;
            for (const predecessor *link = item->jumpers; link; link = link->next) {
                if (link->item->marked) {
                    ARENA_PUSH(scratch, &pending, link->item);
                }
            }
            item = item->previous;
        } while (item && instruction_falls_through(item));
    }
}
