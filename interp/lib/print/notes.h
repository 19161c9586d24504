/* A word noted for each of some objects, by address: good only while nothing collects. */
#ifndef INTERP_LIB_PRINT_NOTES_H
#define INTERP_LIB_PRINT_NOTES_H

#include "base/word_map.h"
#include "interp/instance/failure.h"

typedef struct object_notes {
    mdn_interp *interp;
    word_map map;
    memory_arena arena;
} object_notes;

void notes_close(void *notes);

/* Declares empty notes that last until the enclosing block is left. */
#define NOTES(owner, name)                                                                         \
    object_notes name = {.interp = (owner)};                                                       \
    DEFER(owner, name##_cleanup, notes_close, &(name))

/* Zero if there is no note. */
MDN_INLINE uintptr_t notes_get(const object_notes *notes, mdn_value object) {
    return (uintptr_t)word_map_get(&notes->map, object.bits);
}

/* `note` is not zero. May raise. */
void notes_put(object_notes *notes, mdn_value object, uintptr_t note);

#endif
