#include "runtime/report/retention.h"

#include "runtime/report/holders.h"

#include <midden/inspect.h>
#include <stdlib.h>

/* The limits keep the report quick and small beside a heap of any size. */
enum { COUNTED_MAX = 1 << 24, TYPES_MAX = 1021, TYPES_SHOWN = 5 };

typedef struct type_total {
    uint64_t type;
    mdn_value example;
    size_t bytes;
    size_t objects;
} type_total;

typedef struct census {
    const observed_heap *heap;
    type_total all;
    type_total types[TYPES_MAX]; /* a hash table */
    holder_tree holders;
} census;

/* NULL if the table is full. */
static type_total *total_for(census *found, mdn_value object) {
    uint64_t type = observed_type_of(found->heap, object);
    for (size_t step = 0; step < TYPES_MAX; step++) {
        type_total *total = &found->types[(type + step) % TYPES_MAX];
        if (total->objects == 0) {
            *total = (type_total){.type = type, .example = object};
        }
        if (total->type == type) {
            return total;
        }
    }
    return NULL;
}

static bool count_object(void *context, mdn_value object, mdn_value holder, size_t slot) {
    census *found = context;
    type_total *total = total_for(found, object);
    if (total) {
        total->bytes += mdn_object_size(object);
        total->objects++;
    }
    holders_add(&found->holders, object, holder, slot);
    found->all.bytes += mdn_object_size(object);
    return ++found->all.objects < COUNTED_MAX;
}

static int largest_first(const void *left, const void *right) {
    size_t first = ((const type_total *)left)->bytes;
    size_t second = ((const type_total *)right)->bytes;
    return (first < second) - (first > second);
}

static void print_census(FILE *stream, census *found) {
    qsort(found->types, TYPES_MAX, sizeof *found->types, largest_first);
    fprintf(stream, "Types that hold the most, of the %s %s:\n",
            format_bytes((double)found->all.bytes).text,
            found->all.objects < COUNTED_MAX ? "reachable" : "nearest to the roots");
    for (size_t rank = 0; rank < TYPES_SHOWN && found->types[rank].objects > 0; rank++) {
        type_total total = found->types[rank];
        fprintf(stream, "  %10s %6s  %s (%s object%s)\n", format_bytes((double)total.bytes).text,
                format_share((double)total.bytes, (double)found->all.bytes).text,
                observed_type_name(found->heap, total.example).text,
                format_count((double)total.objects).text, total.objects == 1 ? "" : "s");
    }
    holders_print_path(&found->holders, stream, found->heap, found->types[0].example);
}

char *retention_describe(const observed_heap *heap, mdn_frame *roots) {
    census *found = calloc(1, sizeof *found);
    if (!found) {
        return NULL;
    }
    found->heap = heap;
    char *text = NULL;
    size_t length;
    bool walked = mdn_store_walk(heap->store, roots, count_object, found) == MDN_OK;
    FILE *stream = walked && found->all.objects > 0 ? open_memstream(&text, &length) : NULL;
    if (stream) {
        print_census(stream, found);
        fclose(stream);
    }
    free(found);
    return text;
}
