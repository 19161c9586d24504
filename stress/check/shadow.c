#include "stress/check/shadow.h"

#include <string.h>

shadow_object *shadow_create(shadow_graph *graph, shadow_kind kind, uint32_t slots,
                             uint32_t bytes) {
    size_t stored = kind == SHADOW_EPHEMERON ? SHADOW_EPHEMERON_SLOTS : slots;
    size_t size = sizeof(shadow_object) + stored * sizeof(shadow_value);
    if (size > SHADOW_BYTES - graph->used) {
        return NULL;
    }
    shadow_object *object = (shadow_object *)(graph->memory + graph->used);
    graph->used += size;
    object->number = ++graph->objects;
    object->type = (uint16_t)object->number;
    object->slot_count = slots;
    object->byte_count = bytes;
    object->kind = (uint8_t)kind;
    return object;
}

/* Every other word looks like a reference, to trip a collector that traces raw bytes. */
static uint64_t word_at(const shadow_object *object, size_t offset) {
    uint64_t start = (uint64_t)object->pattern << 32 | object->number;
    return (start + offset / sizeof(uint64_t)) * 0x9e3779b97f4a7c15;
}

static unsigned char byte_at(const shadow_object *object, size_t offset) {
    uint64_t word = word_at(object, offset);
    return ((const unsigned char *)&word)[offset % sizeof word];
}

void shadow_scribble(shadow_object *object, void *bytes) {
    object->pattern = object->pattern * 31 + object->number;
    size_t count = object->byte_count;
    size_t offset = 0;
    for (; offset + sizeof(uint64_t) <= count; offset += sizeof(uint64_t)) {
        uint64_t word = word_at(object, offset);
        memcpy((char *)bytes + offset, &word, sizeof word);
    }
    for (; offset < count; offset++) {
        ((unsigned char *)bytes)[offset] = byte_at(object, offset);
    }
}

size_t shadow_first_difference(const shadow_object *object, const void *bytes) {
    size_t count = object->byte_count;
    size_t offset = 0;
    for (; offset + sizeof(uint64_t) <= count; offset += sizeof(uint64_t)) {
        uint64_t word = word_at(object, offset);
        if (memcmp((const char *)bytes + offset, &word, sizeof word) != 0) {
            break;
        }
    }
    while (offset < count && ((const unsigned char *)bytes)[offset] == byte_at(object, offset)) {
        offset++;
    }
    return offset;
}
