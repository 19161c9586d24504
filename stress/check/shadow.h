/* The shadow graph: what the heap should hold, in plain memory that no collector touches. Nothing
 * in it is freed before the run ends, so it cannot share a collector's mistakes. */
#ifndef STRESS_CHECK_SHADOW_H
#define STRESS_CHECK_SHADOW_H

#include <midden/object.h>

/* An immediate's own bits, or the address of a shadow object plus one. */
typedef struct shadow_value {
    uintptr_t bits;
} shadow_value;

#define SHADOW_NONE ((shadow_value){0})

typedef enum shadow_kind {
    SHADOW_PLAIN,
    SHADOW_PINNED,
    SHADOW_STATIC,
    SHADOW_UNMEASURED,
    SHADOW_EPHEMERON
} shadow_kind;

/* An ephemeron has no slots in the heap, but these in the shadow. */
enum { SHADOW_KEY, SHADOW_VALUE, SHADOW_NEXT_WAITING, SHADOW_EPHEMERON_SLOTS };

typedef struct shadow_object {
    uint32_t number; /* from 1, in order of allocation */
    uint32_t slot_count;
    uint32_t byte_count;
    uint32_t pattern; /* from which the raw bytes follow */
    uint32_t identity;
    uint32_t audit; /* the latest one that reached it */
    uint8_t kind;
    bool dead;     /* the store said so, or should have */
    bool shared;   /* that audit reached it more than once */
    uint16_t type; /* the low bits of its number, unless it is a clone or a parcel */
    uint16_t external_kib;
    mdn_value address;             /* in that audit, or for good if the object cannot move */
    struct shadow_object *waiting; /* during an audit: ephemerons with this key */
    shadow_value slots[];
} shadow_object;

enum { SHADOW_BYTES = 512 << 20, SHADOW_OBJECTS_MAX = SHADOW_BYTES / sizeof(shadow_object) };

typedef struct shadow_graph {
    size_t used;
    uint32_t objects;
    _Alignas(shadow_object) char memory[SHADOW_BYTES];
} shadow_graph;

static inline shadow_object *shadow_target(shadow_value value) {
    return value.bits & 1 ? (shadow_object *)(value.bits - 1) : NULL;
}

static inline shadow_value shadow_reference(const shadow_object *object) {
    return (shadow_value){(uintptr_t)object + 1};
}

static inline mdn_shape shadow_shape(const shadow_object *object) {
    return mdn_shape_of(object->type, object->slot_count, object->byte_count);
}

static inline bool shadow_is_measured(const shadow_object *object) {
    return object->kind != SHADOW_STATIC && object->kind != SHADOW_UNMEASURED;
}

static inline bool shadow_is_fixed(const shadow_object *object) {
    return object->kind == SHADOW_PINNED || !shadow_is_measured(object);
}

/* Returns an object whose slots are all SHADOW_NONE, or NULL when the graph is full. */
shadow_object *shadow_create(shadow_graph *graph, shadow_kind kind, uint32_t slots, uint32_t bytes);

/* Gives the object new raw bytes, and writes them to `bytes`. */
void shadow_scribble(shadow_object *object, void *bytes);

/* The offset of the first of `bytes` that is wrong, or the object's byte count. */
size_t shadow_first_difference(const shadow_object *object, const void *bytes);

#endif
