/* The records behind the host's references. */
#include "gc/debug/checker.h"

/* A dead record keeps its story until this many more objects have died. Its generation carries on
 * when it is used again, and it retires before that could wrap. */
enum { QUARANTINE = 1 << 18, LAST_GENERATION = UINT16_MAX };

static void publish(checked_record *record) {
    uintptr_t generation = (uintptr_t)record->generation << CHECKED_GENERATION_SHIFT;
    record->reference = mdn_from_bits(generation | (uintptr_t)record | 1);
}

static checked_record *create_record(checker *self) {
    checked_record *record = self->oldest_dead;
    if (self->dead_count > QUARANTINE) {
        self->oldest_dead = record->next_dead;
        self->dead_count--;
    } else {
        record = calloc(1, sizeof *record);
        checked_require_memory(self, record != NULL);
        *record = (checked_record){.owner = self, .generation = 1, .next_made = self->made};
        self->made = record;
    }
    record->birth_generation = record->generation;
    record->history.count = 0;
    record->is_pinned = record->is_tombstone = false;
    publish(record);
    return record;
}

mdn_value checked_inward(checker *self, mdn_value value) {
    if (!checked_has_record(value)) {
        return value;
    }
    const checked_record *record = checked_record_of(value);
    if (record->owner != self) {
        checked_report_misuse(self, "a reference to an object of another store");
    }
    if (!mdn_same(record->reference, value)) {
        checked_report_stale(self, value);
    }
    return record->object;
}

static int compare_identity(const void *key, const void *entry) {
    uint64_t wanted = *(const uint64_t *)key;
    uint64_t found = (*(checked_record *const *)entry)->identity;
    return (wanted > found) - (wanted < found);
}

static uint64_t identity_of(checker *self, mdn_value object) {
    uint64_t identity = mdn_store_identity(self->store, object);
    checked_require_memory(self, identity != 0);
    return identity;
}

static checked_record *find_record(const checker *self, uint64_t identity) {
    size_t count = self->living.count;
    if (count == 0 || identity > self->living.items[count - 1]->identity) {
        return NULL;
    }
    checked_record **entry =
        bsearch(&identity, self->living.items, count, sizeof(void *), compare_identity);
    return entry ? *entry : NULL;
}

static mdn_value known_reference(checker *self, mdn_value value) {
    if (!mdn_is_ref(value)) {
        return value;
    }
    const checked_record *record = find_record(self, identity_of(self, value));
    if (!record) {
        checked_report_misuse(self, "an object made by a file compiled without MDN_CHECKED");
    }
    return record->reference;
}

void checked_reflect(checked_record *record) {
    for (size_t slot = 0; slot < record->shape.slots; slot++) {
        record->mirror[slot] = known_reference(record->owner, mdn_slots(record->object)[slot]);
    }
}

mdn_value checked_outward(checker *self, mdn_value value) {
    if (!mdn_is_ref(value)) {
        return value;
    }
    uint64_t identity = identity_of(self, value);
    checked_record *record = find_record(self, identity);
    if (record) {
        return record->reference;
    }
    record = create_record(self);
    record->object = value;
    record->identity = identity;
    record->host_identity = 0;
    record->birth_site = checked_current(self)->site;
    record->shape = mdn_shape_of(mdn_type(value), mdn_slot_count(value), mdn_byte_count(value));
    record->mirror = calloc(record->shape.slots + 1, sizeof(mdn_value));
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers
    checked_require_memory(self, record->mirror && ARRAY_PUSH(self->living, record));
    checked_reflect(record);
    return record->reference;
}

checked_record *checked_record_for(checker *self, mdn_value object) {
    checked_inward(self, object);
    return checked_record_of(checked_has_record(object) ? object : checked_outward(self, object));
}

void checked_compare_slot(const checked_record *record, size_t slot) {
    mdn_value expected = record->mirror[slot];
    if (checked_has_record(expected)) {
        expected = checked_record_of(expected)->object;
    }
    if (!mdn_same(expected, mdn_slots(record->object)[slot])) {
        checked_report_bypass(record, slot);
    }
}

static void end_generation(checker *self, checked_record *record) {
    checked_run run = {record->generation++, (uint32_t)self->collection_sites.count - 1};
    size_t runs = record->history.count;
    checked_run last = runs > 0 ? record->history.items[runs - 1] : run;
    if (runs == 0 || run.generation - last.generation != run.collection - last.collection) {
        checked_require_memory(self, ARRAY_PUSH(record->history, run));
    }
}

static void bury(checker *self, checked_record *record) {
    end_generation(self, record);
    record->reference = MDN_NONE;
    free(record->mirror);
    record->mirror = NULL;
    if (record->generation < LAST_GENERATION) {
        record->next_dead = NULL;
        *(self->dead_count++ ? &self->newest_dead->next_dead : &self->oldest_dead) = record;
        self->newest_dead = record;
    }
}

mdn_value checked_tombstone(checker *self, uint32_t site) {
    checked_record *record = create_record(self);
    mdn_value reference = record->reference;
    record->is_tombstone = true;
    record->birth_site = site;
    bury(self, record);
    return reference;
}

/* Returns the record that stands for the object from now on. */
static checked_record *note_move(checker *self, checked_record *record, mdn_value object) {
    end_generation(self, record);
    if (record->generation < LAST_GENERATION) {
        record->object = object;
        publish(record);
        return record;
    }
    checked_record *heir = create_record(self);
    heir->object = object;
    heir->mirror = record->mirror;
    heir->identity = record->identity;
    heir->host_identity = record->host_identity;
    heir->shape = record->shape;
    heir->birth_site = record->birth_site;
    record->mirror = NULL;
    record->reference = heir->reference;
    return heir;
}

void checked_renew(checker *self, mdn_value *reference) {
    if (!checked_has_record(*reference)) {
        return;
    }
    mdn_value renewed = checked_record_of(*reference)->reference;
    if (!mdn_is_ref(renewed)) {
        /* The host let go of it, and put it back after an incremental cycle had given it up. */
        checked_report_stale(self, *reference);
    }
    *reference = renewed;
}

size_t checked_follow_objects(checker *self) {
    size_t work = self->living.count;
    size_t kept = 0;
    for (size_t index = 0; index < self->living.count; index++) {
        checked_record *record = self->living.items[index];
        /* Not through mdn_store_find, which would keep everything alive in an incremental cycle. */
        mdn_value object = weak_peek(heap_of(self->store), record->identity);
        if (!mdn_is_ref(object)) {
            bury(self, record);
            continue;
        }
        self->living.items[kept++] =
            mdn_same(object, record->object) ? record : note_move(self, record, object);
    }
    self->living.count = kept;
    for (size_t index = 0; index < kept; index++) {
        const checked_record *record = self->living.items[index];
        for (size_t slot = 0; slot < record->shape.slots; slot++) {
            checked_renew(self, &record->mirror[slot]);
        }
        work += record->shape.slots + record->shape.bytes / 64;
    }
    return work;
}

void checked_destroy_records(checker *self) {
    for (checked_record *next; self->made; self->made = next) {
        next = self->made->next_made;
        free(self->made->mirror);
        free(self->made->history.items);
        free(self->made);
    }
    free(self->living.items);
}
