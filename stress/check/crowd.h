/* Several threads in one heap. Each has an oracle and a shadow graph of its own, and performs the
 * whole script: the first as it writes it, the others as fast as they can follow.
 *
 * What they share has no shadow. It is one table of the heap, whose slots hold parcels: lists that
 * can be checked from their own contents. */
#ifndef STRESS_CHECK_CROWD_H
#define STRESS_CHECK_CROWD_H

#include "stress/check/oracle.h"

/* The slots of the table. A parcel in a mailbox goes to one thread, which adopts it. One that is
 * posted stays as it is, for all to read, and they race to store it in the arena. */
enum {
    CROWD_PLACES = 8,
    CROWD_MAILBOXES = 0,
    CROWD_POSTS = CROWD_PLACES,
    CROWD_ARENA = 2 * CROWD_PLACES,
    CROWD_COUNTER = 3 * CROWD_PLACES, /* a number in an object, which each addition replaces */
    CROWD_SLOTS
};

/* The atomic fields are for every thread. The others change only while the first is alone. */
typedef struct crowd {
    size_t size;
    oracle *members[JOURNAL_THREADS_MAX];
    pthread_t threads[JOURNAL_THREADS_MAX];
    mdn_store *first_store;
    mdn_handle *table;
    bool is_closing;
    atomic_size_t published; /* operations of the script */
    atomic_bool has_ended;   /* no more will be */
    atomic_bool has_failed;
    _Atomic uint64_t pauses;
} crowd;

/* These three are for the first thread. The last waits for the others, and then checks that nothing
 * which they shared is lost and nothing at all is left. */
crowd *crowd_prepare(crowd *self, oracle *first);
void crowd_start(crowd *self);
void crowd_finish(crowd *self);

/* Gives the journal its verdict, and exits the process. */
_Noreturn void crowd_stop(crowd *self, check_verdict verdict, const char *message);

void crowd_attach(oracle *member);

/* Returns the parcel's length. */
size_t crowd_check_parcel(oracle *member, mdn_value parcel);

/* Returns false unless another thread has run the finalizer since the last call. */
bool crowd_take_forwarded(mdn_store *store, oracle_finalizer *finalizer, mdn_value values[2]);

#endif
