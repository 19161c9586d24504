#include "gc/store/verify.h"

#include "base/backtrace.h"
#include "base/poison.h"
#include "gc/store/errors.h"
#include "gc/store/walk.h"

enum { PATH_STEPS_SHOWN = 24, ADDRESS_BITS = 56 };

typedef struct verifier {
    heap *owner;
    verify_moment moment;
    heap_walk walk;
    /* The first fault: a reference, and where it was found. */
    const char *fault;
    walk_step culprit;
    char fault_text[96];
} verifier;

static bool fail(verifier *check, const char *fault, walk_step culprit) {
    if (fault && !check->fault) {
        check->fault = fault;
        check->culprit = culprit;
    }
    return fault != NULL;
}

static const char *fault_in_header(const heap *owner, mdn_value object, uint64_t expected_flags) {
    uint64_t header = poison_forbids(mdn_header(object)) ? POISON_WORD : *mdn_header(object);
    if (header == POISON_WORD) {
        return "it was freed";
    }
    if (header & MDN_HEADER_FORWARDED) {
        return "it was moved or freed, and the reference was not rewritten";
    }
    uint64_t flags = header & (MDN_HEADER_OBJECT | MDN_HEADER_STATIC | MDN_HEADER_FIXED);
    bool small = expected_flags == 0;
    if (flags != (expected_flags | MDN_HEADER_OBJECT) ||
        (small &&
         (header >> MDN_HEADER_SLOTS_SHIFT > owner->conditions.small_object_max ||
          (uint16_t)(header >> MDN_HEADER_BYTES_SHIFT) > owner->conditions.small_object_max))) {
        return "its header is damaged, or it is not an object";
    }
    if (expected_flags == MDN_HEADER_FIXED &&
        mdn_object_size(object) != mdn_shape_size(mdn_shape_of(0, fixed_prefix_of(object)->slots,
                                                               fixed_prefix_of(object)->bytes))) {
        return "its header disagrees with its recorded size";
    }
    return NULL;
}

/* Reads the object only once it is known to lie in allocated memory. */
static const char *fault_in_reference(const heap *owner, mdn_value object) {
    if (object.bits % WORD_BYTES != 1 || object.bits >> ADDRESS_BITS || object.bits < PAGE_BYTES) {
        return object.bits == POISON_WORD ? "the reference was read from freed memory"
                                          : "it is not the address of an object";
    }
    if (pages_own(&owner->fixed.pages, mdn_header(object)) ||
        pages_own(&owner->unmeasured.pages, mdn_header(object))) {
        return fault_in_header(owner, object, MDN_HEADER_FIXED);
    }
    if (statics_own(&owner->statics, mdn_header(object))) {
        return fault_in_header(owner, object, MDN_HEADER_STATIC);
    }
    bool in_buffer = object.bits - (uintptr_t)owner->buffer.cursor < buffer_room(owner->buffer);
    if (in_buffer || (owner->collector.owns && !owner->collector.owns(owner->self, object))) {
        return "it was freed or moved, or was never allocated";
    }
    return fault_in_header(owner, object, 0);
}

static void check_reference(verifier *check, walk_step step) {
    const heap *owner = check->owner;
    if (check->fault || fail(check, fault_in_reference(owner, step.object), step) ||
        mdn_is_static(step.object)) {
        return;
    }
    if (step.holder != WALK_FROM_ROOT && owner->collector.check_slot) {
        mdn_value holder = check->walk.steps.items[step.holder].object;
        fail(check, owner->collector.check_slot(owner->self, holder, step.slot), step);
    }
    walk_reach(&check->walk, step.object, step.holder, step.slot);
}

static void check_root(void *context, mdn_value *slot) {
    check_reference(context, (walk_step){.object = *slot, .holder = WALK_FROM_ROOT});
}

static void check_from(verifier *check, size_t position) {
    for (; position < check->walk.steps.count && !check->fault; position++) {
        mdn_value object = check->walk.steps.items[position].object;
        for (size_t slot = 0; slot < mdn_slot_count(object); slot++) {
            if (mdn_is_ref(mdn_slots(object)[slot])) {
                check_reference(check, (walk_step){mdn_slots(object)[slot], position, slot, 0});
            }
        }
    }
}

/* An ephemeron's key and value lie in the heap, so each holder is checked before they are read. */
static void check_weak_tables(verifier *check) {
    table_visit(&check->owner->ephemerons, check_root, check);
    if (!check->fault) {
        tracing_visit_weak(check->owner, check_root, check);
    }
}

static void check_counts(verifier *check) {
    const heap *owner = check->owner;
    /* Threads that race to write a reference and an immediate into one slot may leave a count high.
     */
    bool exact = check->moment == VERIFY_AFTER_FULL && !heap_has(owner, MDN_TRAIT_INCOMPLETE) &&
                 owner->world.attached_ever == 0;
    for (size_t position = 0; position < check->walk.steps.count && !check->fault; position++) {
        walk_step step = check->walk.steps.items[position];
        size_t count = owner->collector.reference_count(owner->self, step.object);
        if (count < step.references || (exact && count != step.references)) {
            snprintf(check->fault_text, sizeof check->fault_text,
                     "its count is %zu, but %zu slots refer to it", count, step.references);
            fail(check, check->fault_text, step);
        }
    }
}

static void print_path(FILE *out, const verifier *check) {
    fprintf(out, "path from a root, last step first:\n");
    size_t shown = 0;
    for (walk_step step = check->culprit; step.holder != WALK_FROM_ROOT; shown++) {
        walk_step holder = check->walk.steps.items[step.holder];
        if (shown < PATH_STEPS_SHOWN || holder.holder == WALK_FROM_ROOT) {
            fprintf(out, "  slot %zu of object %p (type %u, %zu slots)\n", step.slot,
                    (void *)mdn_header(holder.object), mdn_type(holder.object),
                    mdn_slot_count(holder.object));
        } else if (shown == PATH_STEPS_SHOWN) {
            fprintf(out, "  ...\n");
        }
        step = holder;
    }
    fprintf(out, "  a root\n");
}

static void notify_listeners(const verifier *check) {
    heap *owner = check->owner;
    char *report = NULL;
    size_t length;
    FILE *out = open_memstream(&report, &length);
    if (out) {
        fprintf(out, "%s\n", owner->corruption.message);
        print_path(out, check);
        void *addresses[BACKTRACE_DEPTH_MAX];
        unwinder tool = unwinder_open();
        fprintf(out, "native backtrace:\n");
        backtrace_print(out, addresses, backtrace_capture(&tool, addresses, BACKTRACE_DEPTH_MAX));
        unwinder_close(&tool);
        fclose(out);
    }
    EVENTS_NOTIFY(owner, corruption, report ? report : owner->corruption.message)
    free(report);
}

static void report_fault(const verifier *check) {
    static const char *const moments[] = {"", " before a collection", " after a collection",
                                          " after a full collection"};
    heap *owner = check->owner;
    char place[96] = "a root";
    if (check->culprit.holder != WALK_FROM_ROOT) {
        snprintf(place, sizeof place, "slot %zu of object %p", check->culprit.slot,
                 (void *)mdn_header(check->walk.steps.items[check->culprit.holder].object));
    }
    error_set(&owner->corruption, MDN_ERROR_CORRUPT,
              "heap verification failed%s under %s: %s refers to object %p: %s",
              moments[check->moment], owner->collector.name, place,
              (void *)mdn_header(check->culprit.object), check->fault);
    owner->sees_every_allocation = owner->conditions.corrupt = true;
    notify_listeners(check);
}

bool verify_heap(heap *owner, verify_moment moment) {
    verifier check = {.owner = owner, .moment = moment};
    mdn_gc_visit_ambiguous(heap_store(owner), MDN_SCOPE_ALL, check_root, &check);
    mdn_gc_visit_roots(heap_store(owner), MDN_SCOPE_ALL, check_root, &check);
    check_from(&check, 0);
    size_t strong = check.walk.steps.count;
    check_weak_tables(&check);
    check_from(&check, strong);
    if (owner->collector.reference_count && !check.walk.out_of_memory) {
        check_counts(&check);
    }
    if (check.fault) {
        report_fault(&check);
    }
    walk_destroy(&check.walk);
    return !check.fault;
}

mdn_status mdn_store_verify(mdn_store *store, mdn_frame *roots) {
    LOCKED_WITH_ROOTS(store, roots);
    NOTE_STACK(self);
    world_stop(self);
    EVENTS_NOTIFY(owner, prepare_roots)
    bool sound = !owner->conditions.corrupt && verify_heap(owner, VERIFY_ON_REQUEST);
    world_resume(owner);
    return sound ? MDN_OK : MDN_ERROR_CORRUPT;
}
