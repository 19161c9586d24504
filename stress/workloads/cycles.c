/* Graphs in which every vertex lies on a cycle, so that no reference count ever falls to zero. Most
 * are used and dropped at once; one in four replaces a random member of a long-lived set. */
#include "stress/workloads/mutator.h"

enum { KEPT_GRAPHS = 4096, GRAPHS_PER_KEPT = 40, KEEP_ONE_IN = 4, ORDER_MIN = 2, ORDERS = 128 };

/* A doubly linked ring, whose vertices also point at its first one. */
enum { NEXT, PREVIOUS, FIRST, LABEL, VERTEX_SLOTS };
#define VERTEX mdn_shape_of(WORKLOAD_VERTEX, VERTEX_SLOTS, 0)

static size_t order_at(size_t place) {
    return ORDER_MIN + place % ORDERS;
}

static size_t peak_live_bytes(double scale) {
    size_t kept = mutator_scaled(scale, KEPT_GRAPHS);
    size_t vertices = order_at((kept < ORDERS ? kept : ORDERS) - 1);
    for (size_t place = 0; place < kept; place++) {
        vertices += order_at(place);
    }
    return mdn_shape_size(mutator_table_shape(kept)) + vertices * mdn_shape_size(VERTEX);
}

static mdn_value make_graph(mutator *self, heap_frame *parent, size_t place) {
    enum { HEAD, TAIL };
    mdn_value head = mutator_new(self, parent, VERTEX, NULL);
    heap_set(self->store, head, FIRST, head);
    heap_set(self->store, head, LABEL, mdn_from_int((intptr_t)place));
    mdn_value ends[] = {[HEAD] = head, [TAIL] = head};
    heap_frame *roots = HEAP_ROOTS(parent, ends);
    for (size_t index = 1; index < order_at(place); index++) {
        mdn_value fields[] = {[NEXT] = MDN_NONE,
                              [PREVIOUS] = ends[TAIL],
                              [FIRST] = ends[HEAD],
                              [LABEL] = mdn_from_int((intptr_t)(place + index))};
        mdn_value vertex = mutator_new(self, roots, VERTEX, fields);
        heap_set(self->store, ends[TAIL], NEXT, vertex);
        ends[TAIL] = vertex;
    }
    heap_set(self->store, ends[TAIL], NEXT, ends[HEAD]);
    heap_set(self->store, ends[HEAD], PREVIOUS, ends[TAIL]);
    return ends[HEAD];
}

static void check_graph(mutator *self, mdn_value first, size_t place) {
    mdn_value vertex = first;
    for (size_t index = 0; index < order_at(place); index++) {
        mdn_value next = heap_get(vertex, NEXT);
        mutator_check(self,
                      (size_t)mdn_to_int(heap_get(vertex, LABEL)) == place + index &&
                          mdn_same(heap_get(vertex, FIRST), first) &&
                          mdn_same(heap_get(next, PREVIOUS), vertex),
                      "a graph keeps its edges");
        vertex = next;
    }
    mutator_check(self, mdn_same(vertex, first), "a ring closes");
}

static void run(mutator *self) {
    size_t kept = mutator_scaled(self->scale, KEPT_GRAPHS);
    size_t graphs = kept * (1 + GRAPHS_PER_KEPT);
    mdn_value table[] = {mutator_new(self, NULL, mutator_table_shape(kept), NULL)};
    heap_frame *roots = HEAP_ROOTS(NULL, table);
    for (size_t made = 0; made < graphs; made++) {
        size_t place = made < kept ? made : mutator_random(self, kept);
        mdn_value graph = make_graph(self, roots, place);
        check_graph(self, graph, place);
        if (made < kept || made % KEEP_ONE_IN == 0) {
            heap_set(self->store, table[0], place, graph);
        }
    }
    for (size_t place = 0; place < kept; place++) {
        mutator_poll(self, roots);
        check_graph(self, heap_get(table[0], place), place);
    }
    fprintf(self->out, "made %zu cyclic graphs and kept %zu\n", graphs, kept);
}

const workload cycles_workload = {
    .name = "cycles",
    .summary = "graphs that die as cycles",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
    .needs_collector = true,
};
