#include "gc/store/roots.h"

#include "gc/store/errors.h"
#include "gc/store/heap.h"

enum { HANDLES_PER_CHUNK = 63 };

/* A free handle holds the address of the next one, which is even and so no reference. */
struct handle_chunk {
    handle_chunk *next;
    mdn_handle handles[HANDLES_PER_CHUNK];
};

mdn_handle *mdn_handle_create(mdn_store *store, mdn_value value) {
    root_set *roots = &heap_of(store)->root_set;
    if (!roots->free_handles) {
        handle_chunk *chunk = malloc(sizeof *chunk);
        if (!chunk) {
            error_no_memory(&heap_of(store)->error, "a handle");
            return NULL;
        }
        chunk->next = roots->handle_chunks;
        roots->handle_chunks = chunk;
        for (size_t index = 0; index < HANDLES_PER_CHUNK; index++) {
            mdn_handle_destroy(store, &chunk->handles[index]);
        }
    }
    mdn_handle *handle = roots->free_handles;
    roots->free_handles = (mdn_handle *)handle->value.bits;
    handle->value = value;
    return handle;
}

void mdn_handle_destroy(mdn_store *store, mdn_handle *handle) {
    root_set *roots = &heap_of(store)->root_set;
    if (handle) {
        handle->value.bits = (uintptr_t)roots->free_handles;
        roots->free_handles = handle;
    }
}

void roots_destroy(root_set *roots) {
    while (roots->handle_chunks) {
        handle_chunk *chunk = roots->handle_chunks;
        roots->handle_chunks = chunk->next;
        free(chunk);
    }
}

static void visit_values(heap *owner, mdn_value *values, size_t count, mdn_slot_visitor *visit,
                         void *context) {
    owner->root_set.slots_visited += count;
    for (size_t index = 0; index < count; index++) {
        roots_visit_value(&values[index], visit, context);
    }
}

static mdn_frame *first_sealed(mdn_frame *frame) {
    while (frame && !frame->seal) {
        frame = frame->parent;
    }
    return frame;
}

/* Visits the frames, leaving out the sealed ones from `skip_from` down. */
static void visit_frames(heap *owner, const mdn_frame *skip_from, mdn_slot_visitor *visit,
                         void *context) {
    bool skipping = false;
    for (mdn_frame *frame = owner->roots; frame;) {
        skipping |= frame == skip_from;
        if (skipping && frame->seal) {
            frame = (mdn_frame *)(frame->seal - 1);
        } else {
            visit_values(owner, frame->slots, frame->count, visit, context);
            frame = frame->parent;
        }
    }
}

static void visit_all_but_frames(heap *owner, mdn_scope scope, mdn_slot_visitor *visit,
                                 void *context) {
    for (handle_chunk *chunk = owner->root_set.handle_chunks; chunk; chunk = chunk->next) {
        owner->root_set.slots_visited += HANDLES_PER_CHUNK;
        for (size_t index = 0; index < HANDLES_PER_CHUNK; index++) {
            roots_visit_value(&chunk->handles[index].value, visit, context);
        }
    }
    allocation *pending = owner->pending;
    if (pending && mdn_is_ref(pending->object)) {
        visit(context, &pending->object);
    } else if (pending && pending->fields) {
        visit_values(owner, pending->fields, pending->shape.slots, visit, context);
    } else if (pending) {
        roots_visit_value(&pending->fill, visit, context);
    }
    owner->root_set.slots_visited += statics_visit(&owner->statics, scope, visit, context);
    finalizers_visit_roots(&owner->finalizers, scope, visit, context);
}

void mdn_gc_visit_roots(mdn_store *store, mdn_scope scope, mdn_slot_visitor *visit, void *context) {
    heap *owner = heap_of(store);
    mdn_phase phase = owner->events.phase;
    mdn_gc_phase(store, MDN_PHASE_ROOTS);
    owner->root_set.slots_visited = 0;
    visit_frames(owner, scope == MDN_SCOPE_RECENT ? store->watermark : NULL, visit, context);
    visit_all_but_frames(owner, scope, visit, context);
    mdn_gc_phase(store, phase == MDN_PHASE_OTHER ? MDN_PHASE_TRACE : phase);
}

void roots_settle(heap *owner) {
    statics_settle(&owner->statics);
    if (owner->collector.traits & MDN_TRAIT_GENERATIONAL) {
        owner->store.watermark = first_sealed(owner->roots);
    }
}

void roots_begin_slices(heap *owner, mdn_slot_visitor *visit, void *context) {
    EVENTS_NOTIFY(owner, prepare_roots)
    owner->root_set.slots_visited = 0;
    owner->root_set.slice_visit = visit;
    owner->root_set.slice_context = context;
    owner->store.watermark = first_sealed(owner->roots);
    visit_frames(owner, owner->store.watermark, visit, context);
    visit_all_but_frames(owner, MDN_SCOPE_ALL, visit, context);
}

size_t roots_continue_slices(heap *owner) {
    mdn_frame *frame = owner->store.watermark;
    if (!frame) {
        return 0;
    }
    mdn_frame_unseal_slow(&owner->store, frame);
    return sizeof *frame + frame->count * sizeof(mdn_value);
}

void mdn_frame_unseal_slow(mdn_store *store, mdn_frame *frame) {
    heap *owner = heap_of(store);
    root_set *roots = &owner->root_set;
    if (roots->slice_visit) {
        visit_values(owner, frame->slots, frame->count, roots->slice_visit, roots->slice_context);
    }
    store->watermark = first_sealed(frame->parent);
}
