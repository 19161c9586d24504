/* A complete mark-sweep collector. Build it, check it and use it:
 *
 *     cc -O2 -shared -fPIC -Iinclude examples/collector/simple.c -o simple.so
 *     midden check --gc=./simple.so
 *     midden run --gc=./simple.so program.scm
 *
 * Invariant: objects, gaps and the Store's buffer tile every page, and between collections no
 * object is marked. It needs no barrier. A collection costs the live objects plus all pages. */
#include <midden/collector.h>
#include <stdlib.h>

enum { PAGE_BYTES = 16384, STACK_DEPTH = 1024 };
enum { MARKED = 1 << 8 }; /* one of MDN_HEADER_COLLECTOR_BITS */

typedef struct page {
    struct page *next;
    char room[PAGE_BYTES - sizeof(struct page *)];
} page;

/* Its size is a multiple of 8, so it lacks the MDN_HEADER_OBJECT bit that every header has. */
typedef struct gap {
    uint64_t bytes;
    struct gap *next; /* only if it fits */
} gap;

typedef struct heap {
    mdn_store *store;
    page *pages;
    gap *gaps;
    mdn_value stack[STACK_DEPTH]; /* marked objects whose slots are still to be visited */
    size_t depth;
    size_t capacity; /* `midden check` makes it tiny, to reach the overflow */
    bool overflowed;
} heap;

static void *create(mdn_store *store) {
    heap *self = calloc(1, sizeof *self);
    if (self) {
        self->store = store;
        self->capacity = mdn_gc_conditions(store)->capacity;
    }
    return self;
}

static void destroy(void *context) {
    heap *self = context;
    for (page *next; self->pages; self->pages = next) {
        next = self->pages->next;
        mdn_gc_unmap(self->store, self->pages, sizeof(page));
    }
    free(self);
}

static void add_gap(heap *self, char *start, const char *end) {
    size_t bytes = (uintptr_t)end - (uintptr_t)start;
    gap *hole = (gap *)start;
    mdn_gc_poison(self->store, start, bytes);
    mdn_gc_unpoison(start, bytes < sizeof(gap) ? bytes : sizeof(gap));
    if (bytes >= sizeof(gap)) {
        *hole = (gap){bytes, self->gaps};
        self->gaps = hole;
    } else if (bytes > 0) {
        hole->bytes = bytes;
    }
}

static void *allocate(void *context, mdn_buffer *buffer, size_t bytes) {
    heap *self = context;
    add_gap(self, buffer->cursor, buffer->limit);
    *buffer = (mdn_buffer){NULL, NULL};
    while (self->gaps && self->gaps->bytes < bytes) {
        self->gaps = self->gaps->next; /* the next sweep finds it again */
    }
    if (!self->gaps) {
        page *fresh = mdn_gc_map(self->store, sizeof(page));
        if (!fresh) {
            return NULL; /* the Store collects, then asks again */
        }
        fresh->next = self->pages;
        self->pages = fresh;
        *buffer = (mdn_buffer){fresh->room + bytes, (char *)(fresh + 1)};
        return fresh->room;
    }
    char *start = (char *)self->gaps;
    *buffer = (mdn_buffer){start + bytes, start + self->gaps->bytes};
    self->gaps = self->gaps->next;
    return start;
}

static void mark(void *context, mdn_value *slot) {
    heap *self = context;
    if (mdn_gc_is_outside(*slot)) {
        mdn_gc_reach_outside(self->store, *slot);
    } else if (!(*mdn_header(*slot) & MARKED)) {
        *mdn_header(*slot) |= MARKED;
        if (self->depth < STACK_DEPTH && self->depth < self->capacity) {
            self->stack[self->depth++] = *slot;
        } else {
            self->overflowed = true;
        }
    }
}

static bool is_marked(const char *cell) {
    return (*(const uint64_t *)cell & (MDN_HEADER_OBJECT | MARKED)) == (MDN_HEADER_OBJECT | MARKED);
}

static char *next_cell(char *cell) {
    uint64_t word = *(uint64_t *)cell;
    return cell + (word & MDN_HEADER_OBJECT ? mdn_object_size(mdn_object_at(cell)) : word);
}

static void empty_stack(heap *self) {
    while (self->depth > 0) {
        mdn_gc_visit_slots(self->stack[--self->depth], mark, self);
    }
}

/* A collection may not fail, so the stack cannot grow. A search finds what did not fit. */
static void drain(void *context) {
    heap *self = context;
    empty_stack(self);
    while (self->overflowed) {
        self->overflowed = false;
        for (page *each = self->pages; each; each = each->next) {
            for (char *cell = each->room; cell < (char *)(each + 1); cell = next_cell(cell)) {
                if (is_marked(cell)) {
                    mdn_gc_visit_slots(mdn_object_at(cell), mark, self);
                    empty_stack(self);
                }
            }
        }
    }
}

static mdn_value survivor(void *context, mdn_value object) {
    (void)context;
    return *mdn_header(object) & MARKED ? object : MDN_NONE;
}

/* Returns false, having made no gap, if the page holds nothing alive. */
static bool sweep(heap *self, page *swept, mdn_collection *collection) {
    char *dead = swept->room;
    for (char *cell = dead; cell < (char *)(swept + 1); cell = next_cell(cell)) {
        if (is_marked(cell)) {
            *(uint64_t *)cell &= ~(uint64_t)MARKED;
            add_gap(self, dead, cell);
            dead = next_cell(cell);
            collection->live_bytes += (size_t)(dead - cell);
            collection->live_objects++;
        }
    }
    if (dead != swept->room) {
        add_gap(self, dead, (char *)(swept + 1));
    }
    return dead != swept->room;
}

static void collect(void *context, mdn_collection *collection) {
    heap *self = context;
    add_gap(self, collection->unused.cursor, collection->unused.limit);
    mdn_gc_visit_roots(self->store, MDN_SCOPE_ALL, mark, self);
    mdn_gc_finish_tracing(self->store, MDN_SCOPE_ALL, &(mdn_tracer){self, mark, drain, survivor});
    mdn_gc_phase(self->store, MDN_PHASE_SWEEP);
    self->gaps = NULL;
    for (page **link = &self->pages, *each; (each = *link);) {
        if (sweep(self, each, collection)) {
            link = &each->next;
        } else {
            *link = each->next;
            mdn_gc_unmap(self->store, each, sizeof(page));
        }
    }
}

const mdn_collector mdn_plugin = {
    .version = MDN_COLLECTOR_VERSION,
    .size = sizeof(mdn_collector),
    .name = "simple",
    .summary = "mark and sweep, from the guide to plug-ins",
    .create = create,
    .destroy = destroy,
    .allocate = allocate,
    .collect = collect,
};
