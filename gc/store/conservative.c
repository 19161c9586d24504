/* Conservative roots: every word of the threads' stacks and registers, and of the host's ranges. */
#include "base/poison.h"
#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* AddressSanitizer may keep locals in frames of its own, to which the real stack points. */
#define SANITIZER_FUNCTION(name) __asm__(name) __attribute__((weak, visibility("default")))
void *sanitizer_fake_stack(void) SANITIZER_FUNCTION("__asan_get_current_fake_stack");
void *sanitizer_fake_frame(void *fake_stack, void *address, void **start, void **end)
    SANITIZER_FUNCTION("__asan_addr_is_in_fake_stack");

extern void *first_stack_end __asm__("__libc_stack_end") __attribute__((visibility("default")));

typedef void word_visitor(void *context, uintptr_t word);

/* These words are red zones, other threads' variables and things never set, as much as roots. */
__attribute__((no_sanitize("address", "thread"))) static uintptr_t peek(const uintptr_t *word) {
    return *(const volatile uintptr_t *)word;
}

static void visit_words(word_range range, word_visitor *visit, void *context) {
    for (const uintptr_t *place = range.start; place < range.end; place++) {
        uintptr_t word = peek(place);
        poison_declare_set(&word, sizeof word);
        visit(context, word);
    }
}

static word_range words_within(const void *start, size_t bytes) {
    return (word_range){(const uintptr_t *)round_up((uintptr_t)start, WORD_BYTES),
                        (const uintptr_t *)(((uintptr_t)start + bytes) & -WORD_BYTES)};
}

/* glibc asks /proc for the first thread's stack, and needs memory for any. Failing that, it says
 * where the first one's began, and keeps any other's descriptor just above it. */
static word_range find_own_stack(void) {
    pthread_attr_t attributes;
    void *start;
    size_t bytes;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &start, &bytes);
        pthread_attr_destroy(&attributes);
        return words_within(start, bytes);
    }
    struct rlimit most = {GIB, GIB};
    getrlimit(RLIMIT_STACK, &most);
    bytes = size_min(most.rlim_cur, GIB);
    uintptr_t end = gettid() == getpid() ? (uintptr_t)first_stack_end : (uintptr_t)pthread_self();
    return words_within((void *)(end - bytes), bytes);
}

__attribute__((noinline)) void stack_note_top(mutator *self) {
    native_stack *stack = &self->stack;
    if (!stack->whole.end || !pthread_equal(stack->thread, pthread_self())) {
        stack->whole = find_own_stack();
        stack->thread = pthread_self();
    }
    stack->top = __builtin_frame_address(0);
    stack->fake_stack = sanitizer_fake_stack ? sanitizer_fake_stack() : NULL;
}

/* A thread on a fiber's stack may have left anything on its own, as far as that is mapped. */
static word_range used_part(const native_stack *stack) {
    word_range used = stack->whole;
    if (stack->top >= used.start && stack->top < used.end) {
        return (word_range){stack->top, used.end};
    }
    size_t page = (size_t)getpagesize();
    uintptr_t start = (uintptr_t)used.end / page * page;
    for (unsigned char resident; start >= (uintptr_t)used.start + page &&
                                 mincore((void *)(start - page), page, &resident) == 0;) {
        start -= page;
    }
    return (word_range){(const uintptr_t *)start, used.end};
}

static void visit_stack(const native_stack *stack, word_visitor *visit, void *context) {
    word_range used = used_part(stack);
    visit_words(used, visit, context);
    for (const uintptr_t *place = used.start; stack->fake_stack && place < used.end; place++) {
        void *start;
        void *end;
        if (sanitizer_fake_frame(stack->fake_stack, (void *)peek(place), &start, &end)) {
            visit_words((word_range){start, end}, visit, context);
        }
    }
}

static void copy_word(void *context, uintptr_t word) {
    native_stack *stack = context;
    if (stack->top && word >= PAGE_BYTES && !ARRAY_PUSH(stack->copy, word)) {
        stack->top = NULL;
    }
}

/* Without memory for the copy, collections read the whole of the stack as it changes. */
void stack_copy(mutator *self) {
    native_stack *stack = &self->stack;
    stack->copy.count = 0;
    visit_stack(stack, copy_word, stack);
    stack->copy.count = stack->top ? stack->copy.count : 0;
}

typedef struct resolver {
    heap *owner;
    mdn_scope scope;
    mdn_slot_visitor *visit;
    void *context;
} resolver;

static mdn_value object_around(const resolver *self, uintptr_t address) {
    heap *owner = self->owner;
    mdn_value object = owner->collector.find(owner->self, (const void *)address, self->scope);
    if (mdn_is_ref(object)) {
        return *mdn_header(object) & MDN_HEADER_FILLER ? MDN_NONE : object;
    }
    if (self->scope == MDN_SCOPE_ALL) {
        object = fixed_find(&owner->fixed, (const void *)address);
        return mdn_is_ref(object) ? object : fixed_find(&owner->unmeasured, (const void *)address);
    }
    return MDN_NONE;
}

static void resolve(void *context, uintptr_t word) {
    enum { ADDRESS_BITS = 56 };
    resolver *self = context;
    if (word < PAGE_BYTES || word >> ADDRESS_BITS) {
        return;
    }
    mdn_value object = object_around(self, word);
    bool is_inside = mdn_is_ref(object) && word > object.bits - 1;
    visit_value(&object, self->visit, self->context);
    /* A loop over an object's bytes may keep only their end, which is where the next one starts. */
    if (!is_inside && word % WORD_BYTES == 0) {
        object = object_around(self, word - 1);
        visit_value(&object, self->visit, self->context);
    }
}

void mdn_gc_visit_ambiguous(mdn_store *store, mdn_scope scope, mdn_slot_visitor *visit,
                            void *context) {
    heap *owner = heap_of(store);
    if (!owner->conditions.conservative) {
        return;
    }
    if (scope == MDN_SCOPE_ALL) {
        roots_finish_sweeping(owner);
    }
    buffer_fill(owner, owner->buffer);
    resolver search = {owner, scope, visit, context};
    FOR_EACH_MUTATOR(each, owner) {
        const native_stack *stack = &each->stack;
        if (stack->copy.count > 0) {
            visit_words(words_within(stack->copy.items, stack->copy.count * WORD_BYTES), resolve,
                        &search);
        } else {
            visit_stack(stack, resolve, &search);
        }
    }
    for (size_t index = 0; index < owner->ranges.count; index++) {
        visit_words(owner->ranges.items[index], resolve, &search);
    }
}

mdn_status mdn_store_add_range(mdn_store *store, const void *start, size_t bytes) {
    LOCKED(store);
    if (!owner->conditions.conservative) {
        return error_set(&self->error, MDN_ERROR_USAGE,
                         "mdn_store_add_range: the store was made without the conservative option");
    }
    return ARRAY_PUSH(owner->ranges, words_within(start, bytes))
               ? MDN_OK
               : error_no_memory(&self->error, "a range of roots");
}

void mdn_store_remove_range(mdn_store *store, const void *start) {
    LOCKED(store);
    for (size_t index = owner->ranges.count; index-- > 0;) {
        if (owner->ranges.items[index].start == words_within(start, 0).start) {
            owner->ranges.items[index] = owner->ranges.items[--owner->ranges.count];
            return;
        }
    }
}
