/* Two ways to leave a heap full of holes that are too small for what comes next. Each phase prints
 * how little is alive before it starts, so the last line shows where a collector that cannot move
 * objects gave up. */
#include "stress/workloads/mutator.h"

enum { PHASE_BYTES = 16 << 20, PHASES = 8, SMALLEST = 32, RAMP_KEEPS_ONE_IN = 16 };

/* The objects form one list, newest first, so that no table adds to the live size. A link is its
 * header, the next link and raw bytes stamped with its size. */
typedef struct chain {
    mdn_value first; /* alive across an allocation as its initial field */
    size_t counts[PHASES];
} chain;

static size_t link_size(size_t phase) {
    return (size_t)SMALLEST << phase;
}

static mdn_shape link_shape(size_t phase) {
    return mdn_shape_of(WORKLOAD_LINK, 1, link_size(phase) - 2 * sizeof(mdn_value));
}

/* A whole number of the largest groups that are thinned together, which keeps the sums exact. */
static size_t phase_bytes(double scale) {
    size_t group = RAMP_KEEPS_ONE_IN * link_size(PHASES - 1);
    return (mutator_scaled(scale, PHASE_BYTES) + group - 1) / group * group;
}

static size_t live_bytes(const chain *links) {
    size_t total = 0;
    for (size_t phase = 0; phase < PHASES; phase++) {
        total += links->counts[phase] * link_size(phase);
    }
    return total;
}

static void grow(mutator *self, chain *links, size_t phase, size_t bytes) {
    fprintf(self->out, "%zu KiB live; adding %zu KiB in objects of %zu bytes\n",
            live_bytes(links) >> 10, bytes >> 10, link_size(phase));
    mdn_shape shape = link_shape(phase);
    links->counts[phase] = bytes / link_size(phase);
    for (size_t made = 0; made < links->counts[phase]; made++) {
        links->first = mutator_new(self, NULL, shape, &links->first);
        mutator_stamp(heap_bytes(links->first, 1), shape.bytes, link_size(phase));
    }
}

/* Of the links made in phases `newest` down to `oldest`, checks all and keeps one in `period`. */
static void thin(mutator *self, chain *links, size_t newest, size_t oldest, size_t period) {
    mdn_value link = links->first;
    mdn_value keeper = link;
    for (size_t phase = newest + 1; phase-- > oldest;) {
        for (size_t index = 0; index < links->counts[phase]; index++) {
            mutator_check(self,
                          heap_is_object(link) &&
                              mutator_is_stamped(heap_bytes(link, 1), link_shape(phase).bytes,
                                                 link_size(phase)),
                          "a link keeps its bytes");
            mdn_value next = heap_get(link, 0);
            if (index % period == 0) {
                keeper = link;
            } else {
                heap_set(self->store, keeper, 0, next);
                heap_free(link);
            }
            link = next;
        }
        links->counts[phase] /= period;
    }
}

static void finish(mutator *self, chain *links) {
    thin(self, links, PHASES - 1, 0, 1);
    fprintf(self->out, "finished with %zu KiB live\n", live_bytes(links) >> 10);
}

static void run_checkerboard(mutator *self) {
    chain links = {0};
    size_t bytes = phase_bytes(self->scale);
    grow(self, &links, 0, bytes);
    for (size_t phase = 1; phase < PHASES; phase++) {
        thin(self, &links, phase - 1, 0, 2);
        grow(self, &links, phase, bytes / 2);
    }
    finish(self, &links);
}

static size_t ramp_peak_bytes(double scale) {
    return phase_bytes(scale) + (PHASES - 1) * phase_bytes(scale) / RAMP_KEEPS_ONE_IN;
}

static void run_size_ramp(mutator *self) {
    chain links = {0};
    for (size_t phase = 0; phase < PHASES; phase++) {
        grow(self, &links, phase, phase_bytes(self->scale));
        thin(self, &links, phase, phase, RAMP_KEEPS_ONE_IN);
    }
    finish(self, &links);
}

const workload checkerboard_workload = {
    .name = "checkerboard",
    .summary = "frees every other object, then asks for larger ones",
    .peak_live_bytes = phase_bytes,
    .run = run_checkerboard,
};

const workload size_ramp_workload = {
    .name = "size-ramp",
    .summary = "phases of growing sizes, with a few survivors from each",
    .peak_live_bytes = ramp_peak_bytes,
    .run = run_size_ramp,
};
