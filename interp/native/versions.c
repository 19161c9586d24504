#include "versions.h"

/* An instruction gets another version for new types while it has fewer than this. Beyond that it
 * gets one only if none fits, each knowing less than the last. */
enum { JOIN_VERSIONS = 4, ENTRY_VERSIONS = 5, LOOP_VERSIONS = 8, ALL_VERSIONS = 12 };

typedef struct version {
    struct version *older;
    const snapshot *state;
    const void *code;
    arrival arrival; /* for which it was made */
} version;

typedef struct match {
    bool fits;
    bool same_types;
    bool same_places;
    unsigned stores; /* that it takes to get there */
    unsigned knowledge;
} match;

/* Knowing the others saves less than another version costs. */
static known_type worth_knowing(known_type type) {
    return type == CONSTANT_TYPE || type == TYPE_SYMBOL ? ANY_TYPE : type;
}

/* The versions for these begin by checking the limit, and so only they will do for them. */
static bool is_particular(arrival way) {
    return way == BACKWARD || way == CALLED;
}

static match compare(const version *candidate, const code_context *known) {
    match result = {true, true, true, 0, 0};
    const binding *wanted = candidate->state->bindings;
    EACH_BIT(index, candidate->state->live) {
        const binding *value = &known->of[index];
        result.fits &= type_implies(value->type, wanted->type);
        result.same_types &= worth_knowing(value->type) == wanted->type;
        result.same_places &= value->place == wanted->place || wanted->place == AT_FRAME;
        result.stores += wanted->stored && !value->stored;
        result.knowledge += wanted->type != ANY_TYPE;
        wanted++;
    }
    return result;
}

const void *versions_find(const word *pc, const code_context *known) {
    for (const version *candidate = site_of(pc)->versions; candidate;
         candidate = candidate->older) {
        match found = compare(candidate, known);
        if (found.same_types && found.same_places && found.stores == 0 &&
            is_particular(candidate->arrival)) {
            return candidate->code;
        }
    }
    return NULL;
}

/* A loop is compiled again when it first comes round, with its values where its body leaves them.
 */
static const version *choose(const trace *self, size_t *count) {
    const site *place = site_of(self->pc);
    bool polls = is_particular(self->arrival);
    const version *best = NULL;
    unsigned best_score = 0;
    for (const version *candidate = place->versions; candidate; candidate = candidate->older) {
        match found = compare(candidate, &self->machine.now);
        bool suits = candidate->arrival == self->arrival;
        if (found.same_types && (polls ? suits : found.stores == 0)) {
            return candidate;
        }
        unsigned score = MAPPED_REGISTERS + 1 + 2 * found.knowledge + suits - found.stores;
        if (found.fits && (!polls || is_particular(candidate->arrival)) && score > best_score) {
            best = candidate;
            best_score = score;
        }
        ++*count;
    }
    size_t allowed = self->arrival == BACKWARD       ? LOOP_VERSIONS
                     : place->enters || place->loops ? ENTRY_VERSIONS
                                                     : JOIN_VERSIONS;
    *count = *count < allowed ? 0 : *count;
    return *count ? best : NULL;
}

/* In a version no value is a constant or shares a register, so that any path can lead to it. */
static void settle_places(code_context *wanted) {
    uint32_t idle = (GENERAL_SET | FLOAT_SET) & ~context_occupied(wanted, UINT64_MAX);
    uint32_t claimed = 0;
    EACH_BIT(index, wanted->live) {
        binding *value = &wanted->of[index];
        uint32_t set = value->type == SMALL_FLOAT_TYPE ? FLOAT_SET : GENERAL_SET;
        uint32_t own = value->place < REGISTER_COUNT ? 1U << value->place : 0;
        if (own & ~claimed & (set | GENERAL_SET)) {
            claimed |= own;
        } else if (!value->stored && (idle & set)) {
            value->place = (reg)__builtin_ctz(idle & set);
            idle &= ~(1U << value->place);
        } else {
            value->place = AT_FRAME;
            value->stored = true;
        }
    }
}

static void add_version(trace *self, size_t crowd) {
    site *place = site_of(self->pc);
    code_context wanted = self->machine.now;
    const binding *newest = crowd ? place->versions->state->bindings : NULL;
    EACH_BIT(index, wanted.live) {
        known_type *type = &wanted.of[index].type;
        bool differs = newest && (newest++->type != *type || crowd >= ALL_VERSIONS);
        *type = differs ? ANY_TYPE : worth_knowing(*type);
    }
    settle_places(&wanted);
    registers_conform(&self->machine, &wanted);
    if (is_particular(self->arrival)) {
        bool is_first = self->code->next == self->address && !self->has_label;
        put_loop_padding(self->code);
        self->address = is_first ? self->code->next : self->address;
    }
    memory_arena *arena = &self->compiler->arena;
    version *added = ARENA_NEW(arena, version);
    *added =
        (version){place->versions, context_save(&wanted, arena), self->code->next, self->arrival};
    place->versions = added;
    self->has_label = true;
    self->last_branch = 0;
}

bool versions_arrive(trace *self) {
    size_t crowd = 0;
    const version *chosen = choose(self, &crowd);
    if (chosen) {
        code_context wanted;
        context_restore(&wanted, chosen->state);
        registers_conform(&self->machine, &wanted);
        trace_jump(self, chosen->code);
        return false;
    }
    add_version(self, crowd);
    if (is_particular(self->arrival)) {
        put(self->code, COMPARE, in(FRAME), VM_FIELD(limit));
        side_exit *exit = trace_leave_if(self, ABOVE);
        exit->kind = EXIT_POLL;
        exit->rejoin = self->code->next;
    }
    return true;
}
