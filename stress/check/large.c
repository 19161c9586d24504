#include "stress/check/large.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The scripts are written as replay files are. They keep tables in r12 to r15. */
typedef struct author {
    check_journal *journal;
    dice dice;
    uint32_t objects;
} author;

__attribute__((format(printf, 2, 3))) static void say(author *self, const char *format, ...) {
    char text[OPERATION_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!operation_parse(text, &self->journal->operations[self->journal->count++])) {
        abort();
    }
}

static void fill(author *self, int table, uint32_t count, uint32_t bytes) {
    say(self, "repeat %u: r%d[0] = new(slots 1, bytes %u, first r11)", count, table, bytes);
}

static void make_table(author *self, int table, uint32_t slots, uint32_t bytes) {
    say(self, "r%d = new(slots %u, bytes 0)", table, slots);
    fill(self, table, slots, bytes);
}

/* Enough garbage for a cycle or two, with writes all the way through. */
static void shuffle(author *self, int table, int other, uint32_t slots) {
    uint32_t bytes = 128 << dice_below(&self->dice, 3);
    say(self, "repeat %u: swap r%d[%u] with any slot of r%d, garbage %u",
        self->objects / (bytes / 64) + 1, table, dice_below(&self->dice, slots), other, bytes);
}

static void perhaps_collect(author *self) {
    if (dice_one_in(&self->dice, 2)) {
        say(self, "collect");
    }
}

/* A tenth to a fifth of the objects are written with no collection between, each with the only
 * reference to a young object. */
static void write_old_objects(author *self) {
    uint32_t written = self->objects / 10 + dice_below(&self->dice, self->objects / 10) + 1;
    make_table(self, 12, self->objects, 0);
    say(self, "collect");
    for (int round = 0; round < 3; round++) {
        make_table(self, 13, written, 8 * dice_below(&self->dice, 2));
        say(self, "repeat %u: swap r12[%u][0] with any slot of r13, garbage 0", written,
            dice_below(&self->dice, self->objects));
        say(self, "r13 = 0");
        say(self, "repeat %u: garbage(slots 2, bytes 240)", self->objects / 8);
    }
    make_table(self, 13, written, 0);
    say(self, "copy %u slots to r12[1] from r12[0]", self->objects - 1);
    say(self, "r12 = clone(r12, slots %u, bytes 0)", self->objects + written);
    say(self, "copy %u slots to r12[%u] from r13[0]", written, self->objects);
    say(self, "repeat %u: swap r12[0][0] with any slot of r13, garbage 200", self->objects / 2);
}

/* A short-lived heap turns over hundreds of times, with objects of every age. */
static void write_turnover(author *self) {
    uint32_t bytes = 1024 + 8 * dice_below(&self->dice, 384);
    self->journal->options.heap_limit =
        (size_t)(7 + dice_below(&self->dice, 4) + (self->journal->threads ?: 1)) << 20;
    make_table(self, 12, (1 << 20) / bytes, bytes);
    for (int round = 0; round < 4; round++) {
        fill(self, 12, self->objects / bytes * 100 + 1, bytes);
        say(self, "repeat %u: garbage(slots 1, bytes 4000)", self->objects / 50 + 1);
        say(self, "repeat %u: r0 = new(slots 1, bytes 100000)", self->objects / 5000 + 1);
        perhaps_collect(self);
    }
}

/* Wide records overflow any mark stack. Behind them lies a table of buffers, which is reordered. */
static void write_wide(author *self) {
    uint32_t width = 3 + 2 * dice_scale(&self->dice, 11);
    uint32_t buffers = self->objects / 128 + 2;
    say(self, "r0 = bush(slots %u, bytes 0, last r0)", self->objects / 2);
    say(self, "r13 = new(slots %u, bytes 0)", buffers);
    fill(self, 13, buffers, 2048 + 8 * dice_below(&self->dice, 760));
    say(self, "repeat %u: r0 = bush(slots %u, bytes 0, last r0)", self->objects / 2 / width + 1,
        width);
    perhaps_collect(self);
    shuffle(self, 13, 13, buffers);
    say(self, "fork for %u times garbage(slots 0, bytes 1000)", self->objects / 20);
    shuffle(self, 0, 13, width - 1);
}

/* Long lists through either field, a comb, and as many frames as the check has. */
static void write_deep(author *self) {
    uint32_t quarter = self->objects / 4 + 1;
    say(self, "repeat %u: r0 = new(slots 2, bytes 0, first r0, last r11)", quarter);
    say(self, "repeat %u: push sealed frame(new(slots 1, bytes 0, first r0), r11)", quarter / 3);
    say(self, "repeat %u: r1 = new(slots 3, bytes 8, first r0, last r1)", quarter);
    say(self, "repeat %u: r2 = bush(slots 2, bytes 0, last r2)", quarter);
    perhaps_collect(self);
    make_table(self, 12, 1000, 0);
    for (int round = 0; round < 4; round++) {
        say(self, "r12[%d] = move r%d", round, round);
        say(self, "repeat 100: idle for 100000 ns");
        say(self, "repeat %u: r3, r4 = pop frame", quarter / 16);
        say(self, "repeat %u: swap r12[0][0] with any slot of r12, garbage 400", quarter / 2);
    }
}

/* A large weak table, half of whose keys are dropped, and some fetched back as they die. */
static void write_weak(author *self) {
    uint32_t entries = self->objects / 3 + 1;
    make_table(self, 12, entries, 0);
    say(self, "r13 = new(slots %u, bytes 0)", entries);
    say(self, "r14 = new(slots %u, bytes 0)", entries / 4 + 1);
    for (int round = 0; round < 2; round++) {
        say(self, "repeat %u: r13[0] = ephemeron(key from r12, value new(slots 1, bytes 0))",
            entries);
        perhaps_collect(self);
        fill(self, 12, entries / 2, 0);
        say(self, "repeat %u: r14[0] = key of ephemeron from r13, garbage %u", entries / 2,
            500 + dice_below(&self->dice, 1000));
    }
}

void large_write(check_journal *journal, const mdn_store_options *given, uint64_t seed,
                 uint64_t index, uint32_t objects) {
    static void (*const kinds[LARGE_KINDS])(author *) = {
        [LARGE_OLD_OBJECTS] = write_old_objects,
        [LARGE_TURNOVER] = write_turnover,
        [LARGE_WIDE] = write_wide,
        [LARGE_DEEP] = write_deep,
        [LARGE_WEAK] = write_weak,
    };
    uint32_t threads = (uint32_t)journal->threads ?: 1;
    author self = {journal, dice_of(~seed * 0x9e3779b97f4a7c15 + index), objects / threads};
    journal->count = 0;
    journal->options = mdn_store_defaults();
    if (dice_one_in(&self.dice, 3)) {
        journal->options.heap_limit = (size_t)objects * (128 + dice_below(&self.dice, 128));
    }
    if (dice_one_in(&self.dice, 2)) {
        journal->options.pause_target_ns = 4000 * (uint64_t)dice_scale(&self.dice, 9);
    }
    kinds[index % LARGE_KINDS](&self);
    journal_draw_schedule(journal, given, &self.dice);
}
