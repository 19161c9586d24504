/* The walk that the report on running out of memory rests on. */
#include "tests/support/unit.h"

#include <midden/inspect.h>
#include <stdlib.h>

enum { NODES = 20000, EDGES = 2, UNREACHED = NODES };

/* A node's slot 0 is its number, and its other slots are edges. */
typedef struct graph {
    size_t edges[NODES][EDGES];
    size_t distance[NODES];
    size_t visits[NODES];
    size_t visit_count;
    size_t visit_limit;
} graph;

static size_t number_of(mdn_value node) {
    return (size_t)mdn_to_int(mdn_slots(node)[0]);
}

static bool check_visit(void *context, mdn_value object, mdn_value holder, size_t slot) {
    graph *model = context;
    size_t distance = mdn_is_ref(holder) ? model->distance[number_of(holder)] + 1 : 0;
    CU_ASSERT(!mdn_is_ref(holder) || mdn_same(mdn_slots(holder)[slot], object));
    CU_ASSERT_EQUAL(model->distance[number_of(object)], distance);
    model->visits[number_of(object)]++;
    return ++model->visit_count != model->visit_limit;
}

static void relax_distances(graph *model) {
    model->distance[0] = 0;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t node = 0; node < NODES; node++) {
            for (size_t edge = 0; edge < EDGES; edge++) {
                size_t *far = &model->distance[model->edges[node][edge]];
                if (model->distance[node] + 1 < *far) {
                    *far = model->distance[node] + 1;
                    changed = true;
                }
            }
        }
    }
}

COLLECTOR_TEST(a_walk_visits_each_reachable_object_once_by_a_shortest_path) {
    static graph model;
    static mdn_value nodes[NODES];
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    mdn_frame roots = mdn_frame_of(NULL, nodes, 0);
    for (; roots.count < NODES; roots.count++) {
        mdn_value number = mdn_from_int((intptr_t)roots.count);
        mdn_value node =
            mdn_store_malloc_filled(store, &roots, mdn_shape_of(1, 1 + EDGES, 0), number);
        REQUIRE(mdn_is_ref(node));
        nodes[roots.count] = node;
    }
    unsigned short seed[3] = {7, 8, 9};
    for (size_t node = 0; node < NODES; node++) {
        model.distance[node] = UNREACHED;
        model.visits[node] = 0;
        for (size_t edge = 0; edge < EDGES; edge++) {
            model.edges[node][edge] = (size_t)nrand48(seed) % NODES;
            mdn_store_update(store, nodes[node], 1 + edge, nodes[model.edges[node][edge]]);
        }
    }
    relax_distances(&model);
    roots.count = 1;
    model.visit_count = model.visit_limit = 0;
    CU_ASSERT_EQUAL(mdn_store_walk(store, &roots, check_visit, &model), MDN_OK);
    for (size_t node = 0; node < NODES; node++) {
        CU_ASSERT_EQUAL(model.visits[node], model.distance[node] != UNREACHED);
    }

    model.visit_count = 0;
    model.visit_limit = 100;
    mdn_store_walk(store, &roots, check_visit, &model);
    CU_ASSERT_EQUAL(model.visit_count, 100);
    mdn_store_destroy(store);
}
