#include "runtime/report/retention.h"

#include "runtime/report/format.h"

#include <midden/events.h>
#include <midden/inspect.h>
#include <stdlib.h>

/* The limits keep the report quick and small beside a heap of any size. */
enum {
    COUNTED_MAX = 1 << 24,
    TREE_MAX = 1 << 16,
    TYPES_SHOWN = 5,
    STEPS_SHOWN = 8,
    NO_NODE = TREE_MAX
};

typedef struct type_total {
    size_t bytes;
    size_t objects;
} type_total;

/* The objects nearest to the roots, each under the one that first reached it. */
typedef struct node {
    mdn_value object;
    size_t weight; /* the bytes of the leading type in this subtree */
    uint32_t slot;
    uint32_t parent;
    uint32_t heaviest_child;
} node;

typedef struct census {
    type_total all;
    type_total types[UINT16_MAX + 1];
    uint32_t node_count;
    uint32_t holder; /* breadth first, holders come in the order in which they were visited */
    node nodes[TREE_MAX + 1];
} census;

static bool count_object(void *context, mdn_value object, mdn_value holder, size_t slot) {
    census *found = context;
    size_t bytes = mdn_object_size(object);
    found->all.bytes += bytes;
    found->types[mdn_type(object)].bytes += bytes;
    found->types[mdn_type(object)].objects++;
    if (found->node_count < TREE_MAX) {
        uint32_t parent = NO_NODE;
        if (mdn_is_ref(holder) && !mdn_is_static(holder)) {
            while (found->holder < found->node_count &&
                   !mdn_same(found->nodes[found->holder].object, holder)) {
                found->holder++;
            }
            parent = found->holder < found->node_count ? found->holder : NO_NODE;
        }
        found->nodes[found->node_count++] = (node){object, 0, (uint32_t)slot, parent, NO_NODE};
    }
    return ++found->all.objects < COUNTED_MAX;
}

static uint16_t leading_type(const census *found) {
    size_t leader = 0;
    for (size_t type = 1; type <= UINT16_MAX; type++) {
        if (found->types[type].bytes > found->types[leader].bytes) {
            leader = type;
        }
    }
    return (uint16_t)leader;
}

static void print_types(FILE *stream, const host *owner, census *found) {
    fprintf(stream, "Types that hold the most, of the %s %s:\n",
            format_bytes((double)found->all.bytes).text,
            found->all.objects < COUNTED_MAX ? "reachable" : "nearest to the roots");
    for (size_t rank = 0; rank < TYPES_SHOWN; rank++) {
        uint16_t type = leading_type(found);
        type_total total = found->types[type];
        if (total.objects > 0) {
            fprintf(stream, "  %10s %6s  %s (%s object%s)\n",
                    format_bytes((double)total.bytes).text,
                    format_share((double)total.bytes, (double)found->all.bytes).text,
                    host_type_name(owner, type).text, format_count((double)total.objects).text,
                    total.objects == 1 ? "" : "s");
        }
        found->types[type] = (type_total){0};
    }
}

/* The node at NO_NODE stands for the roots. */
static void weigh(census *found, uint16_t type) {
    found->nodes[NO_NODE].heaviest_child = NO_NODE;
    for (uint32_t index = found->node_count; index-- > 0;) {
        node *child = &found->nodes[index];
        node *parent = &found->nodes[child->parent];
        child->weight += mdn_type(child->object) == type ? mdn_object_size(child->object) : 0;
        parent->weight += child->weight;
        if (child->weight > 0 && (parent->heaviest_child == NO_NODE ||
                                  child->weight >= found->nodes[parent->heaviest_child].weight)) {
            parent->heaviest_child = index;
        }
    }
}

/* Prints one step, or a run of equal ones, and returns the node after it. */
static uint32_t print_step(FILE *stream, const host *owner, const census *found, uint32_t index) {
    const node *first = &found->nodes[index];
    uint16_t type = mdn_type(first->object);
    size_t repeats = 1;
    uint32_t last = index;
    uint32_t next = first->heaviest_child;
    while (first->parent != NO_NODE && next != NO_NODE && found->nodes[next].slot == first->slot &&
           mdn_type(found->nodes[next].object) == type) {
        repeats++;
        last = next;
        next = found->nodes[next].heaviest_child;
    }
    fprintf(stream, "  %s -> %s",
            first->parent == NO_NODE ? "root" : format_label("slot %u", first->slot).text,
            host_type_name(owner, type).text);
    if (repeats > 1) {
        bool cut = found->node_count == TREE_MAX && last >= found->holder;
        fprintf(stream, ", %s%s times in a row\n", cut ? "at least " : "",
                format_count((double)repeats).text);
    } else {
        fprintf(stream, " of %s\n", format_bytes((double)mdn_object_size(first->object)).text);
    }
    return next;
}

static void print_path(FILE *stream, const host *owner, census *found, uint16_t type) {
    weigh(found, type);
    uint32_t index = found->nodes[NO_NODE].heaviest_child;
    if (index != NO_NODE) {
        fprintf(stream, "A path to the most objects of type %s:\n",
                host_type_name(owner, type).text);
    }
    for (size_t steps = 0; index != NO_NODE && steps < STEPS_SHOWN; steps++) {
        index = print_step(stream, owner, found, index);
    }
    if (index != NO_NODE) {
        fputs("  ...\n", stream);
    }
}

char *retention_describe(const host *owner, mdn_frame *roots) {
    char *text = NULL;
    size_t length;
    census *found = calloc(1, sizeof *found);
    if (found && mdn_store_walk(owner->store, roots, count_object, found) == MDN_OK &&
        found->all.objects > 0) {
        FILE *stream = open_memstream(&text, &length);
        if (stream) {
            uint16_t type = leading_type(found);
            print_types(stream, owner, found);
            print_path(stream, owner, found, type);
            fclose(stream);
        }
    }
    free(found);
    return text;
}
