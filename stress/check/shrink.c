/* Tries one simplification after another, and keeps each with which the script still fails. */
#include "stress/check/shrink.h"

#include "base/clock.h"
#include "stress/check/trial.h"

#include <string.h>

enum {
    BUDGET_MS = 20000,
    PATIENCE_MS = TRIAL_PATIENCE_MS / 4,
    HASTY_PATIENCE_MS = 30, /* a hang found in haste is confirmed at the end */
    GAMBLE_MS = 100,
    REPRODUCTION_ATTEMPTS = 5,
    SEEDS_TRIED = 4,
    SHORT_SCRIPT = 200, /* only then are single operations worth polishing */
    SHORT_ENOUGH = 12
};

typedef struct shrinker {
    check_journal *best;
    check_journal *candidate;
    trial_settings trial;
    uint64_t deadline_ns;
    size_t successes;
} shrinker;

static bool has_time(const shrinker *self) {
    return clock_now() < self->deadline_ns;
}

static check_journal *draft(shrinker *self) {
    journal_copy(self->candidate, self->best);
    return self->candidate;
}

static bool try_draft(shrinker *self) {
    check_journal *candidate = self->candidate;
    if (!has_time(self)) {
        return false;
    }
    trial_run(candidate, self->trial, NULL, NULL);
    bool hung = candidate->outcome.verdict == VERDICT_HUNG;
    if (!journal_failed(candidate) || hung != (self->best->outcome.verdict == VERDICT_HUNG)) {
        return false;
    }
    candidate->count = candidate->outcome.begun;
    self->candidate = self->best;
    self->best = candidate;
    self->successes++;
    return true;
}

static void cut(check_journal *script, size_t start, size_t end) {
    memmove(script->operations + start, script->operations + end,
            (script->count - end) * sizeof *script->operations);
    script->count -= end - start;
}

static bool try_replacing(shrinker *self, size_t start, size_t length,
                          const check_operation *replacement) {
    check_journal *script = draft(self);
    size_t end = start + length < script->count ? start + length : script->count;
    if (replacement) {
        script->operations[start++] = *replacement;
    }
    cut(script, start, end);
    return try_draft(self);
}

/* Often a run of operations matters only because it brings on a collection. */
static bool try_summarizing(shrinker *self, size_t start, size_t length) {
    size_t pauses = 0;
    for (size_t index = start; index < start + length && index < self->best->count; index++) {
        pauses += self->best->notes[index].pauses;
    }
    if (pauses == 0 || length < 2 || start + 1 >= self->best->count) {
        return false;
    }
    size_t heap = self->best->options.heap_limit;
    check_operation collect = {.kind = OPERATION_COLLECT, .times = 1};
    check_operation churn = {.kind = OPERATION_GARBAGE, .bytes = 248};
    churn.times = (uint32_t)((heap && heap < 8 << 20 ? heap : 8 << 20) / 256);
    return try_replacing(self, start, length, &collect) ||
           try_replacing(self, start, length, &churn);
}

static void remove_runs(shrinker *self) {
    for (size_t length = (self->best->count + 1) / 2; length > 0 && has_time(self); length /= 2) {
        for (size_t start = 0; start < self->best->count && has_time(self);) {
            if (!try_replacing(self, start, length, NULL)) {
                start += try_summarizing(self, start, length) ? 1 : length;
            }
        }
    }
}

static void remove_kinds(shrinker *self) {
    for (int kind = OPERATION_KINDS - 1; kind >= 0; kind--) {
        check_journal *script = draft(self);
        size_t kept = 0;
        for (size_t index = 0; index < script->count; index++) {
            if (script->operations[index].kind != kind) {
                script->operations[kept++] = script->operations[index];
            }
        }
        if (kept < script->count) {
            script->count = kept;
            try_draft(self);
        }
    }
}

static void drop_options(shrinker *self) {
    for (size_t index = 0; journal_setting_name(index); index++) {
        /* Without its seed, a script that repeats exactly would start to depend on the clock. */
        bool is_seed = strcmp(journal_setting_name(index), "gc-seed") == 0;
        bool has_timing =
            self->best->outcome.traits & (MDN_TRAIT_INCREMENTAL | MDN_TRAIT_GENERATIONAL);
        if (journal_setting(self->best, index) && !(is_seed && has_timing)) {
            journal_set(draft(self), index, 0);
            try_draft(self);
        }
    }
}

/* A failure that came of real threads and the clock is far easier to shrink from a seed. */
static void find_seed(shrinker *self) {
    for (uint64_t seed = 1; seed <= SEEDS_TRIED && !self->best->options.seed; seed++) {
        draft(self)->options.seed = seed;
        try_draft(self);
    }
}

/* With more collections the same fault shows earlier, and depends less on how full the heap is.
 * What filled it may then go too, so repeats are cut down to `most_times`. */
static void collect_sooner(shrinker *self, uint32_t most_times) {
    self->trial.limit_ms = GAMBLE_MS;
    for (size_t stress = 256; stress > 0 && self->best->count > SHORT_ENOUGH;
         stress = stress * 2 / 3) {
        check_journal *script = draft(self);
        script->options.stress = stress;
        for (size_t index = 0; index < script->count; index++) {
            uint32_t *times = &script->operations[index].times;
            *times = *times < most_times ? *times : most_times;
        }
        try_draft(self);
    }
    self->trial.limit_ms = BUDGET_MS / 4;
}

static uint32_t *number_at(check_journal *script, size_t index, int which) {
    check_operation *operation = &script->operations[index];
    return (uint32_t *[]){&operation->times, &operation->bytes, &operation->number,
                          &operation->count}[which];
}

/* Bisects, though not down to the last unit of a large number. */
static void lower_number(shrinker *self, size_t index, int which) {
    uint32_t low = which == 0;
    for (bool first = true; index < self->best->count; first = false) {
        uint32_t high = *number_at(self->best, index, which);
        if (low + high / 8 >= high) {
            return;
        }
        uint32_t guess = first ? low : low + (high - low) / 2;
        *number_at(draft(self), index, which) = guess;
        low = try_draft(self) ? low : guess + 1;
    }
}

static void rename_register(check_journal *script, size_t start, uint8_t from, uint8_t to) {
    for (size_t index = start; index < script->count; index++) {
        check_operation *operation = &script->operations[index];
        operation->target = operation->target == from ? to : operation->target;
        operation->first = operation->first == from ? to : operation->first;
        operation->second = operation->second == from ? to : operation->second;
    }
}

/* Drops an operation that only passes a value on, and lets later ones use the value's source. */
static void bypass(shrinker *self, size_t index) {
    check_operation operation = self->best->operations[index];
    for (int source = 0; source < 2 && operation_uses(operation.kind, 't'); source++) {
        uint8_t from = source == 0 ? operation.first : operation.second;
        if (operation_uses(operation.kind, "fs"[source]) && from != operation.target) {
            check_journal *script = draft(self);
            rename_register(script, index, operation.target, from);
            cut(script, index, index + 1);
            if (try_draft(self)) {
                return;
            }
        }
    }
}

/* Garbage that only counts towards the next collection can as well be made in one place. */
static bool try_gathering(shrinker *self, size_t index) {
    const check_operation *operations = self->best->operations;
    size_t earlier = index;
    while (earlier > 0 && operations[earlier - 1].kind != OPERATION_GARBAGE) {
        earlier--;
    }
    if (operations[index].kind != OPERATION_GARBAGE || earlier-- == 0 ||
        operations[earlier].times + operations[index].times > CHECK_NUMBER_MAX) {
        return false;
    }
    check_journal *script = draft(self);
    script->operations[earlier].times += operations[index].times;
    cut(script, index, index + 1);
    return try_draft(self);
}

static operation_kind plainer_kind(operation_kind kind) {
    switch (kind) {
    case OPERATION_PINNED:
    case OPERATION_STATIC:
    case OPERATION_UNMEASURED:
    case OPERATION_ALIGNED:
    case OPERATION_FILLED:
    case OPERATION_EPHEMERON:
    case OPERATION_BUSH:
        return OPERATION_NEW;
    case OPERATION_NEW:
        return OPERATION_BLANK;
    case OPERATION_BLANK:
    case OPERATION_SPROUT:
    case OPERATION_RECURSE:
        return OPERATION_GARBAGE;
    case OPERATION_TAKE:
        return OPERATION_LOAD;
    case OPERATION_GIVE:
        return OPERATION_STORE;
    case OPERATION_RESURRECT:
        return OPERATION_WATCH;
    default:
        return kind;
    }
}

static void polish(shrinker *self, size_t index) {
    check_operation operation = self->best->operations[index];
    operation.kind = (uint8_t)plainer_kind(operation.kind);
    if (operation.kind != self->best->operations[index].kind) {
        try_replacing(self, index, 1, &operation);
    }
    for (int which = 0; which < 4 && index < self->best->count; which++) {
        if (which == 0 || operation_uses(self->best->operations[index].kind, " bnc"[which])) {
            lower_number(self, index, which);
        }
    }
    if (index < self->best->count) {
        bypass(self, index);
    }
}

static void shrink_until_stuck(shrinker *self) {
    size_t before;
    do {
        before = self->successes;
        if (self->best->count > SHORT_ENOUGH) {
            remove_kinds(self);
        }
        remove_runs(self);
        for (size_t index = 0; index < self->best->count && self->best->count <= SHORT_SCRIPT;) {
            polish(self, index);
            index += !(index < self->best->count && try_gathering(self, index));
        }
    } while (self->successes != before && has_time(self));
}

static void search(shrinker *self) {
    find_seed(self);
    if (self->best->outcome.traits & MDN_TRAIT_INCREMENTAL) {
        draft(self)->options.pause_target_ns = JOURNAL_STEPWISE_NS;
        try_draft(self);
    }
    if (self->best->count > SHORT_SCRIPT) {
        collect_sooner(self, 1);
    }
    if (self->best->count > SHORT_SCRIPT) {
        collect_sooner(self, 16);
    }
    shrink_until_stuck(self);
    if (self->best->count > SHORT_ENOUGH) {
        collect_sooner(self, CHECK_NUMBER_MAX);
        shrink_until_stuck(self);
    }
    size_t before = self->successes;
    drop_options(self);
    if (self->successes != before) {
        shrink_until_stuck(self);
    }
}

bool shrink_failure(check_journal *journal) {
    bool hung = journal->outcome.verdict == VERDICT_HUNG;
    shrinker self = {.best = journal_create(),
                     .candidate = journal_create(),
                     .trial = {hung ? HASTY_PATIENCE_MS : PATIENCE_MS, .quiet = true},
                     .deadline_ns = clock_now() + BUDGET_MS * (uint64_t)1000000};
    bool reproduced = false;
    if (self.best && self.candidate) {
        journal_copy(self.best, journal);
        for (int attempt = 0; attempt < REPRODUCTION_ATTEMPTS && !reproduced; attempt++) {
            draft(&self);
            reproduced = try_draft(&self);
        }
    }
    if (reproduced) {
        search(&self);
        if (hung) {
            trial_run(self.best, (trial_settings){PATIENCE_MS, .quiet = true}, NULL, NULL);
        }
        if (journal_failed(self.best)) {
            journal_copy(journal, self.best);
        }
    }
    journal_destroy(self.best);
    journal_destroy(self.candidate);
    return reproduced;
}
