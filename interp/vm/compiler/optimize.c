/* Tidies the generator's plain jumps. Afterwards there are no labels, and `jump` leads straight to
 * an instruction. */
#include "instruction.h"

enum { LOOP_HEAD_MAX = 3 }; /* instructions before a loop's test that are worth repeating */

/* Where control really goes on at `item`, as far as the labels resolved so far tell. */
static instruction *destination(instruction *item) {
    if (item->opcode == OP_JUMP && item->jump->jump) {
        return item->jump->jump;
    }
    return item->opcode == OP_LABEL ? item->jump : item;
}

static void resolve_labels(instruction *first) {
    instruction *last = first;
    while (last->next) {
        last = last->next;
    }
    for (instruction *item = last; item->previous; item = item->previous) {
        if (item->previous->opcode == OP_LABEL) {
            item->previous->jump = destination(item);
        }
    }
    for (instruction *item = first; item; item = item->next) {
        if (instruction_jumps(item)) {
            item->jump = item->jump->jump;
        }
    }
    /* A jump to a loop's backward jump goes to the loop, unless it is that jump itself. */
    for (instruction *item = first; item; item = item->next) {
        if (item->opcode == OP_JUMP && item->jump->opcode == OP_JUMP) {
            item->jump = item->jump->jump;
        }
    }
}

static void drop_unreachable(instruction *first, bool resumable, memory_arena *scratch) {
    ARENA_LIST(instruction *) pending = {0};
    for (instruction *item = first; item; item = item->next) {
        if (item->opcode == OP_ENTRY || (resumable && instruction_is_call(item))) {
            ARENA_PUSH(scratch, &pending, item);
        }
    }
    while (pending.count > 0) {
        instruction *item = pending.items[--pending.count];
        for (; item && !item->marked; item = instruction_falls_through(item) ? item->next : NULL) {
            item->marked = true;
            if (instruction_jumps(item)) {
                ARENA_PUSH(scratch, &pending, item->jump);
            }
        }
    }
    uint32_t position = 0;
    for (instruction *item = first; item; item = item->next) {
        if (!item->marked || item->opcode == OP_LABEL) {
            instruction_remove(item);
        }
        item->marked = false;
        item->position = position++;
    }
}

static void invert(instruction *branch) {
    branch->opcode += opcode_table[branch->opcode].kind == KIND_IF ? 1 : -1;
}

/* Repeats a loop's test at its end, so that an iteration takes one jump instead of two. */
static void rotate_loop(instruction *back, memory_arena *scratch) {
    instruction *test = back->jump;
    for (size_t count = 0; count < LOOP_HEAD_MAX && instruction_computes(test); count++) {
        test = test->next;
    }
    if (!instruction_is_branch(test) || test->next->opcode == OP_JUMP) {
        return;
    }
    for (instruction *item = back->jump; item->previous != test; item = item->next) {
        instruction *copy = instruction_copy(scratch, item);
        copy->marked = false;
        copy->position = back->position;
        instruction_insert_after(back->previous, copy);
    }
    instruction *again = back->previous;
    back->top = test->top;
    if (test->jump->position > test->position && test->jump->position <= back->position) {
        back->jump = test->next;
    } else {
        invert(again);
        again->jump = test->next;
        back->jump = test->jump;
    }
    test->next->marked = true;
}

/* `marked` says that something jumps to the instruction. */
static void simplify_jump(instruction *jump, memory_arena *scratch) {
    if (jump->marked) {
        return;
    }
    instruction *before = jump->previous;
    if (instruction_is_branch(before) && before->jump == jump->next) {
        invert(before);
        before->jump = jump->jump;
        instruction_remove(jump);
        return;
    }
    if (jump->jump->position < jump->position) {
        rotate_loop(jump, scratch);
    }
    if (jump->jump == jump->next) {
        instruction_remove(jump);
    }
}

void optimize_code(instruction *first, bool resumable, memory_arena *scratch) {
    resolve_labels(first);
    drop_unreachable(first, resumable, scratch);
    for (instruction *item = first; item; item = item->next) {
        if (instruction_jumps(item)) {
            item->jump->marked = true;
        }
    }
    for (instruction *item = first; item; item = item->next) {
        if (item->opcode == OP_JUMP) {
            simplify_jump(item, scratch);
        }
    }
}
