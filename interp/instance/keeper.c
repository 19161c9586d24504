#include "keeper.h"

#include <midden/collector.h>
#include <midden/weak.h>
#include <stdlib.h>

/* A keeper's object is its first shelf. Slot 0 of a shelf leads to the next. */
enum { FIRST_SHELF_SLOTS = 8, SHELF_SLOTS_MAX = 128 };

typedef struct keeper_list {
    keeper *root;
    mdn_handle *handle; /* on the root's object */
    keeper *living;     /* when last asked */
    keeper *lasting;
    keeper *dead;
    uint64_t full_collections; /* when last asked */
    size_t survivors;          /* of that */
    size_t newcomers;          /* since */
} keeper_list;

typedef struct adopted_block {
    keeper_duty duty;
    void *block;
} adopted_block;

static void push(keeper **list, keeper *item) {
    item->next = *list;
    *list = item;
}

keeper *keeper_create(mdn_interp *interp, escape_route *escape) {
    mdn_shape shape = mdn_shape_of(TYPE_INTERNAL, FIRST_SHELF_SLOTS, 0);
    mdn_value object = mdn_store_malloc_unmeasured(interp->store, shape, NULL);
    uint64_t identity = mdn_is_ref(object) ? mdn_store_identity(interp->store, object) : 0;
    keeper *made = identity ? malloc(sizeof *made) : NULL;
    if (made) {
        *made =
            (keeper){{.escape = escape}, interp, object, identity, .shelf = object, .shelved = 1};
        push(&interp->keepers->living, made);
        interp->keepers->newcomers++;
    }
    return made;
}

static void destroy_first(keeper **list) {
    keeper *first = *list;
    *list = first->next;
    while (first->duties) {
        keeper_duty *duty = first->duties;
        first->duties = duty->next;
        duty->release(first->interp, duty);
    }
    arena_clear(&first->arena);
    free(first);
}

bool keepers_create(mdn_interp *interp) {
    keeper_list *all = interp->keepers = calloc(1, sizeof *all);
    if (!all || !(all->root = keeper_create(interp, NULL))) {
        return false;
    }
    all->root->lasting = true;
    all->handle = mdn_handle_create(interp->store, all->root->object);
    return all->handle != NULL;
}

void keepers_destroy(mdn_interp *interp) {
    keeper_list *all = interp->keepers;
    if (!all) {
        return;
    }
    while (all->dead || all->living || all->lasting) {
        destroy_first(all->dead ? &all->dead : all->living ? &all->living : &all->lasting);
    }
    interp_drop_handle(interp, all->handle);
    free(all);
}

keeper *keepers_root(const mdn_interp *interp) {
    return interp->keepers->root;
}

bool keeper_is_dead(const keeper *self) {
    return !self->lasting && !mdn_is_ref(mdn_store_find(self->interp->store, self->identity));
}

/* Asking during a collection's marking would keep a keeper alive, so this follows each closely. */
static void find_dead(mdn_interp *interp) {
    keeper_list *all = interp->keepers;
    uint64_t full_collections = mdn_store_statistics(interp->store)->full_collections;
    bool frees_at_any_time = mdn_store_collector(interp->store)->traits & MDN_TRAIT_COUNTING;
    if (full_collections == all->full_collections &&
        !(frees_at_any_time && all->newcomers > all->survivors / 4)) {
        return;
    }
    all->full_collections = full_collections;
    all->survivors = all->newcomers = 0;
    keeper *next = all->living;
    all->living = NULL;
    while (next) {
        keeper *asked = next;
        next = asked->next;
        push(asked->lasting          ? &all->lasting
             : keeper_is_dead(asked) ? &all->dead
                                     : &all->living,
             asked);
        all->survivors += all->living == asked;
    }
}

void keepers_sweep(mdn_interp *interp, size_t most) {
    keeper_list *all = interp->keepers;
    if (interp->has_collected && all->living) {
        find_dead(interp);
    }
    interp->has_collected = false;
    for (; all->dead && most > 0; most--) {
        destroy_first(&all->dead);
    }
}

void keepers_tend(mdn_interp *interp) {
    mdn_store_poll(interp->store, interp->roots);
    keepers_sweep(interp, KEEPERS_PER_SWEEP);
}

bool keeper_make_lasting(keeper *self) {
    self->lasting = self->lasting || keeper_try_keep(keepers_root(self->interp), self->object);
    return self->lasting;
}

const mdn_value *keeper_try_keep(keeper *self, mdn_value value) {
    mdn_store *store = self->interp->store;
    if (self->shelved == mdn_slot_count(self->shelf)) {
        size_t slots = self->shelved < SHELF_SLOTS_MAX ? 2 * self->shelved : SHELF_SLOTS_MAX;
        mdn_value shelf =
            mdn_store_malloc_unmeasured(store, mdn_shape_of(TYPE_INTERNAL, slots, 0), NULL);
        if (!mdn_is_ref(shelf)) {
            return NULL;
        }
        mdn_store_update(store, self->shelf, 0, shelf);
        self->shelf = shelf;
        self->shelved = 1;
    }
    mdn_store_update(store, self->shelf, self->shelved, value);
    return mdn_slots(self->shelf) + self->shelved++;
}

const mdn_value *keeper_keep(keeper *self, mdn_value value) {
    const mdn_value *place = keeper_try_keep(self, value);
    if (!place) {
        escape_out_of_memory(self->arena.escape);
    }
    return place;
}

void keeper_keep_once(keeper *self, mdn_value object, uint64_t *stamp) {
    const uint64_t for_good = UINT64_MAX;
    if (*stamp != self->identity && *stamp != for_good && mdn_is_ref(object)) {
        keeper_keep(self, object);
        *stamp = self->lasting ? for_good : self->identity;
    }
}

void keeper_add_duty(keeper *self, keeper_duty *duty,
                     void (*release)(mdn_interp *, keeper_duty *)) {
    *duty = (keeper_duty){release, self->duties};
    self->duties = duty;
}

static void free_block(mdn_interp *interp, keeper_duty *duty) {
    (void)interp;
    free(((adopted_block *)duty)->block);
    free(duty);
}

void keeper_adopt(keeper *self, void *block, size_t bytes) {
    adopted_block *adopted = malloc(sizeof *adopted);
    if (!adopted) {
        free(block);
        escape_out_of_memory(self->arena.escape);
    }
    adopted->block = block;
    keeper_add_duty(self, &adopted->duty, free_block);
    self->other_bytes += bytes;
}

void keeper_account(keeper *self, size_t other_bytes) {
    self->other_bytes += other_bytes;
    if (!self->lasting) {
        /* An arena's last chunk is half empty. Failing only puts the next collection off. */
        size_t bytes = sizeof *self + self->arena.used * 3 / 2 + self->other_bytes;
        (void)mdn_store_set_external(self->interp->store, self->object, bytes);
    }
}

mdn_value make_unmeasured(mdn_store *store, escape_route *escape, mdn_shape shape,
                          const mdn_value *fields) {
    mdn_value object = mdn_store_malloc_unmeasured(store, shape, fields);
    if (!mdn_is_ref(object)) {
        escape_out_of_memory(escape);
    }
    return object;
}

mdn_value keep_for_good(mdn_interp *interp, mdn_value object) {
    return mdn_is_ref(object) && keeper_try_keep(keepers_root(interp), object) ? object : MDN_NONE;
}
