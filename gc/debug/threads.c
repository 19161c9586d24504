/* Which thread is calling, whether it may, and the checked versions of its coming and going. */
#include "gc/debug/checker.h"

#include "gc/store/errors.h"

checked_thread *checked_thread_create(checker *self, mdn_store *store) {
    checked_thread *thread = checked_link_create(store, &self->threads, sizeof *thread);
    if (thread) {
        *thread = (checked_thread){
            .link = thread->link, .owner = self, .store = store, .presence = CHECKED_RUNNING};
        mutator_of(store)->checked = thread;
    }
    return thread;
}

void checked_destroy_threads(checker *self) {
    for (checked_link *link = self->threads, *next; link; link = next) {
        next = link->next;
        free(((checked_thread *)link)->fields.items);
        free(link);
    }
}

/* Until a thread attaches, the one store may pass from thread to thread. */
static bool is_callers(const mutator *candidate) {
    return candidate->heap->world.attached_ever == 0 ||
           pthread_equal(candidate->thread, pthread_self());
}

checked_thread *checked_current(checker *self) {
    checked_thread *found = &self->stranger;
    FOR_EACH_MUTATOR(each, heap_of(self->store)) {
        if (each->checked && is_callers(each) && found->presence != CHECKED_RUNNING) {
            found = each->checked;
        }
    }
    return found;
}

static const char *name_of(const checked_thread *thread) {
    return mutator_of(thread->store)->name;
}

checked_thread *checked_enter(const mutator *locked, const char *function, const void *caller) {
    checker *self = checked_of(locked);
    bool is_own = locked->checked && is_callers(locked);
    checked_thread *thread = is_own ? locked->checked : checked_current(self);
    thread->function = function;
    thread->caller = caller;
    if (!locked->checked) {
        checked_report_misuse(
            self,
            "thread '%s' has detached, or was attached by a file compiled without MDN_CHECKED",
            locked->name);
    } else if (!is_own && thread->store) {
        checked_report_misuse(self, "thread '%s' uses the store of thread '%s'", name_of(thread),
                              locked->name);
    } else if (!is_own) {
        checked_report_misuse(
            self,
            "a thread that is not attached uses the store of thread '%s'; call mdn_thread_attach",
            locked->name);
    }
    return thread;
}

void checked_require_running(const checked_thread *thread) {
    if (thread->presence == CHECKED_AWAY) {
        checked_report_misuse(
            thread->owner,
            "thread '%s' uses the heap between mdn_thread_leave and mdn_thread_enter",
            name_of(thread));
    } else if (thread->presence == CHECKED_ABSENT) {
        checked_report_misuse(
            thread->owner, "a thread that is not attached uses an object; call mdn_thread_attach");
    }
}

void checked_take_roots(checked_thread *thread, mdn_frame *roots) {
    thread->roots = roots;
    thread->site = checked_capture_site(thread->owner);
}

static bool adopt(mdn_store *own) {
    CHECKED_LOCK(own);
    return checked_thread_create(checked_of(locked), own) != NULL;
}

mdn_store *mdn_checked_thread_attach(mdn_store *store, const char *name, mdn_error *error) {
    mdn_store *own = mdn_thread_attach(store, name, error);
    if (own && !adopt(own)) {
        mdn_thread_detach(own);
        if (error) {
            error_no_memory(error, "a thread");
        }
        return NULL;
    }
    return own;
}

static void disown(mdn_store *store, const void *caller) {
    CHECKED_LOCK(store);
    checked_thread *thread = checked_enter(locked, "mdn_thread_detach", caller);
    locked->checked = NULL;
    locked->roots = NULL;
    free(thread->fields.items);
    checked_link_destroy(&thread->link);
}

void mdn_checked_thread_detach(mdn_store *store) {
    disown(store, CHECKED_CALLER);
    mdn_thread_detach(store);
}

void mdn_checked_thread_leave(mdn_store *store, mdn_frame *roots) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_thread_leave", roots);
    checked_provoke(thread, NULL, 0);
    thread->presence = CHECKED_AWAY;
    mdn_thread_leave(store, &thread->frame);
}

void mdn_checked_thread_enter(mdn_store *store) {
    CHECKED_CALL_EVEN_IF_AWAY(store, "mdn_thread_enter");
    mdn_thread_enter(store);
    thread->presence = CHECKED_RUNNING;
}
