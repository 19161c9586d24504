/* Keepers tie C memory to the life of an object in the Store. Each top-level form has one for its
 * trees, macros and code, and each text one for its source, names and literals.
 *
 * Whatever points into a keeper's memory also refers to its object: a closure or frame by a slot,
 * another keeper by keeper_keep. The memory is freed at a safe point after the Store has found the
 * object dead. No finalizer is involved, since a guardian may revive what was found with it.
 *
 * Nothing here collects, keepers_tend aside. */
#ifndef INTERP_INSTANCE_KEEPER_H
#define INTERP_INSTANCE_KEEPER_H

#include "base/arena.h"
#include "interp.h"

/* Embed one in whatever has to be undone when a keeper dies. `release` must not touch an object of
 * the Store, nor memory of other keepers that does not expect it. */
typedef struct keeper_duty {
    void (*release)(mdn_interp *interp, struct keeper_duty *duty);
    struct keeper_duty *next;
} keeper_duty;

typedef struct keeper {
    memory_arena arena; /* whoever uses the keeper sets the escape route */
    mdn_interp *interp;
    mdn_value object;
    uint64_t identity;
    mdn_value shelf; /* where the next value is kept */
    size_t shelved;
    size_t other_bytes; /* that it owns outside the arena */
    keeper_duty *duties;
    struct keeper *next;
    bool is_main; /* of the interpreter's first program, whose procedures are made lasting */
    bool lasting; /* as long as the interpreter, so that nothing need refer to it */
} keeper;

/* Sets interp->keepers; false when out of memory. */
bool keepers_create(mdn_interp *interp);
void keepers_destroy(mdn_interp *interp);

/* The keeper of what lasts as long as the interpreter. */
keeper *keepers_root(const mdn_interp *interp);

/* Frees up to `most` keepers that have died. */
void keepers_sweep(mdn_interp *interp, size_t most);

enum { KEEPERS_PER_SWEEP = 128 };

/* Call before making code, which may be all that a program does: collects if there is much. */
void keepers_tend(mdn_interp *interp);

/* The caller must root its object before the next collection. NULL when out of memory. */
keeper *keeper_create(mdn_interp *interp, escape_route *escape);

/* False when out of memory. */
bool keeper_make_lasting(keeper *self);

/* Whether it only waits to be freed. The objects that it kept may be gone already. */
bool keeper_is_dead(const keeper *self);

/* What code of this keeper must hold on to: its object, or MDN_NONE if there is no need. */
MDN_INLINE mdn_value keeper_reference(const keeper *self) {
    return self->lasting ? MDN_NONE : self->object;
}

/* Keeps a value alive, and returns a place that follows it when it moves. The first yields NULL
 * when out of memory, and the second escapes. */
const mdn_value *keeper_try_keep(keeper *self, mdn_value value);
const mdn_value *keeper_keep(keeper *self, mdn_value value);

/* Spares keeping an object again and again. `stamp` is the object's own, and starts at zero. */
void keeper_keep_once(keeper *self, mdn_value object, uint64_t *stamp);

/* Duties are done newest first. */
void keeper_add_duty(keeper *self, keeper_duty *duty, void (*release)(mdn_interp *, keeper_duty *));

/* Takes over a block from malloc, even if it escapes. */
void keeper_adopt(keeper *self, void *block, size_t bytes);

/* Tells the Store what the keeper owns, now that this has grown by `other_bytes` or in the arena.
 */
void keeper_account(keeper *self, size_t other_bytes);

/* An object outside the measured heap that nothing holds yet. Escapes when out of memory. */
mdn_value make_unmeasured(mdn_store *store, escape_route *escape, mdn_shape shape,
                          const mdn_value *fields);

/* Passes on an object that now lasts as long as the interpreter, or yields MDN_NONE. */
mdn_value keep_for_good(mdn_interp *interp, mdn_value object);

#endif
