#include "notes.h"

typedef struct addition {
    object_notes *notes;
    mdn_value object;
    uintptr_t note;
} addition;

static void add(void *context) {
    addition *added = context;
    word_map_put(&added->notes->map, &added->notes->arena, added->object.bits, (void *)added->note);
}

void notes_put(object_notes *notes, mdn_value object, uintptr_t note) {
    escape_route escape = {0};
    notes->arena.escape = &escape;
    bool added = escape_catch(&escape, add, &(addition){notes, object, note});
    notes->arena.escape = NULL;
    if (!added) {
        fail_memory(notes->interp);
    }
}

void notes_close(void *notes) {
    arena_clear(&((object_notes *)notes)->arena);
}
