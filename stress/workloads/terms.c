/* A compiler's passes: a large term is built and rewritten into another, and then both die. All of
 * a term survives while it is young, and none of it lives long. */
#include "stress/workloads/mutator.h"

enum { LARGEST_NODES = 3200000, NUMBER_BOUND = 1000 };

/* A leaf is a node without children. */
enum { NUMBER, LEFT, RIGHT, TERM_SLOTS };
#define TERM mdn_shape_of(WORKLOAD_TERM, TERM_SLOTS, 0)

static size_t peak_live_bytes(double scale) {
    return 2 * mutator_scaled(scale, LARGEST_NODES) * mdn_shape_size(TERM);
}

MDN_INLINE mdn_value make_node(mutator *self, heap_frame *roots, size_t number, mdn_value left,
                               mdn_value right) {
    mutator_tick(self);
    return mutator_new(self, roots, TERM,
                       (mdn_value[]){mdn_from_int((intptr_t)number), left, right});
}

/* No child gets more than three quarters of the nodes, which keeps the depth under 80. */
static mdn_value build(mutator *self, heap_frame *roots, size_t nodes, size_t *sum) {
    size_t below = nodes - 1;
    size_t on_left = below / 4 + mutator_random(self, below / 2 + 1);
    mdn_value left[] = {on_left > 0 ? build(self, roots, on_left, sum) : MDN_NONE};
    mdn_value right =
        below > on_left ? build(self, HEAP_ROOTS(roots, left), below - on_left, sum) : MDN_NONE;
    size_t number = mutator_random(self, NUMBER_BOUND);
    *sum += number;
    return make_node(self, roots, number, left[0], right);
}

/* The mirror image, with each number one greater. */
static mdn_value rewrite(mutator *self, heap_frame *parent, mdn_value term) {
    size_t number = mutator_number(term, NUMBER);
    mdn_value children[] = {heap_get(term, RIGHT), heap_get(term, LEFT)};
    heap_frame *roots = HEAP_ROOTS(parent, children);
    for (size_t side = 0; side < 2; side++) {
        if (heap_is_object(children[side])) {
            children[side] = rewrite(self, roots, children[side]);
        }
    }
    return make_node(self, parent, number + 1, children[0], children[1]);
}

/* Adds up the numbers. This is the term's last use, so it is freed on the way. */
static size_t consume(mutator *self, heap_frame *parent, mdn_value term) {
    size_t sum = mutator_number(term, NUMBER);
    mdn_value children[] = {heap_get(term, LEFT), heap_get(term, RIGHT)};
    heap_frame *roots = HEAP_ROOTS(parent, children);
    heap_free(term);
    mutator_tick(self);
    mutator_poll(self, roots);
    for (size_t side = 0; side < 2; side++) {
        sum += heap_is_object(children[side]) ? consume(self, roots, children[side]) : 0;
    }
    return sum;
}

/* Out of line, so that a conservative collector finds no stale pointer to the terms afterwards. */
__attribute__((noinline)) static void compile(mutator *self, size_t nodes) {
    size_t sum = 0;
    enum { SOURCE, TARGET };
    mdn_value terms[] = {[SOURCE] = build(self, NULL, nodes, &sum), [TARGET] = MDN_NONE};
    heap_frame *roots = HEAP_ROOTS(NULL, terms);
    terms[TARGET] = rewrite(self, roots, terms[SOURCE]);
    mutator_check(self,
                  consume(self, roots, terms[SOURCE]) == sum &&
                      consume(self, roots, terms[TARGET]) == sum + nodes,
                  "a term keeps all its nodes");
}

static void run(mutator *self) {
    static const size_t counts[] = {64, 1, 8, 2};
    size_t largest = mutator_scaled(self->scale, LARGEST_NODES);
    mutator_start_clock(self);
    for (size_t batch = 0; batch < sizeof counts / sizeof *counts; batch++) {
        size_t nodes = largest / counts[batch];
        for (size_t made = 0; made < counts[batch]; made++) {
            compile(self, nodes);
        }
        fprintf(self->out, "rewrote %zu of %zu nodes\n", counts[batch], nodes);
    }
}

const workload terms_workload = {
    .name = "terms",
    .summary = "large young terms that survive and then die together",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
