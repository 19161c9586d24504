/* The oracle performs each operation twice, on a store and on the shadow graph, and compares what
 * it sees. It uses only the Store's public interface. */
#ifndef STRESS_CHECK_ORACLE_H
#define STRESS_CHECK_ORACLE_H

#include "stress/check/journal.h"
#include "stress/check/shadow.h"

#include <midden/collector.h>
#include <midden/threads.h>
#include <midden/weak.h>
#include <pthread.h>
#include <setjmp.h>

enum {
    ORACLE_YOUNG_REGISTERS = 12, /* lie in the newest frame, and the others in the oldest */
    ORACLE_FRAMES_MAX = 1 << 17,
    ORACLE_HANDLES = 1024,
    ORACLE_CHAINS = 256,
    ORACLE_STALE = 256,
    ORACLE_LITTER = 16,
    ORACLE_STATICS_MAX = 64,
    ORACLE_NAMES = 64,
    ORACLE_FINALIZERS_MAX = 1024
};

/* One value as the store has it and as it should be. */
typedef struct twin {
    mdn_value real;
    shadow_value shadow;
} twin;

#define TWIN_NONE ((twin){{0}, {0}})

typedef struct oracle_frame {
    mdn_frame link;
    bool sealed;
    mdn_value real[2];
    shadow_value shadow[2];
} oracle_frame;

/* A coroutine's stack: one frame that holds a value, under one that is empty. */
typedef struct oracle_chain {
    mdn_parked *parked; /* NULL while the entry is free */
    oracle_frame holder;
    mdn_frame top;
} oracle_chain;

/* What a conservative store gets to see of the registers: words that point somewhere into their
 * objects, beside litter that only looks as if it did. */
typedef struct oracle_words {
    volatile uintptr_t registers[CHECK_REGISTERS];
    volatile uintptr_t litter[ORACLE_LITTER];
} oracle_words;

typedef struct oracle_finalizer {
    struct oracle *oracle;
    shadow_object *object; /* NULL while the entry is free */
    shadow_value companion;
    check_operation attached_by;
    bool may_run;  /* its object may have been unreachable during a collection */
    bool must_run; /* a full collection had to queue it */
    /* Another thread that runs it leaves the object and the companion here, for the owner. */
    mdn_handle *forwarded[2];
    atomic_bool is_forwarded;
} oracle_finalizer;

/* What the latest audit found reachable, static objects aside. */
typedef struct oracle_census {
    size_t objects;
    size_t bytes;
    size_t external_bytes;
    size_t cost; /* of the audit, in words read */
} oracle_census;

typedef struct oracle {
    check_journal *journal;
    check_outcome *outcome;
    check_note *note;
    jmp_buf stop;
    mdn_store *store;
    bool complete; /* the store can find all garbage, and this oracle knows all that is not */
    bool is_ending;
    dice dice; /* for what the script leaves open */

    struct crowd *crowd; /* NULL without other threads */
    pthread_t thread;
    size_t thread_number;      /* from 1 */
    uint64_t counted;          /* its share of the crowd's counter */
    check_outcome own_outcome; /* for each thread but the first */
    check_note unlisted;

    mdn_value real[CHECK_REGISTERS];
    shadow_value shadow[CHECK_REGISTERS];
    mdn_frame oldest;
    mdn_frame newest;
    mdn_frame *roots;
    size_t depth;
    size_t handle_end;
    mdn_handle *handles[ORACLE_HANDLES];
    shadow_value handle_shadows[ORACLE_HANDLES];
    size_t chain_end;
    oracle_chain chains[ORACLE_CHAINS];
    size_t static_count;
    size_t unmeasured_bytes;
    shadow_object *statics[ORACLE_STATICS_MAX];

    oracle_words *on_stack; /* NULL with precise roots */
    oracle_words in_range;
    uintptr_t stale[ORACLE_STALE]; /* where objects once were */

    uint32_t identities;
    shadow_object *names[ORACLE_NAMES];
    size_t finalizer_end;
    size_t finalizers_run;
    bool has_finalized; /* a finalizer has been attached at some time */
    oracle_finalizer finalizers[ORACLE_FINALIZERS_MAX];

    uint64_t allocated_bytes;
    uint64_t pauses;
    uint64_t pauses_audited;
    uint64_t pauses_weighed; /* those whose effect on finalizers is in `may_run` */
    uint64_t pauses_at_rest; /* when the latest complete collection ended */
    size_t resident_at_start;
    uint64_t next_weighing; /* of the process's memory, in allocated bytes */
    uint32_t audits;
    int64_t credit; /* operations earn it and audits spend it, which keeps a run linear */
    oracle_census census;

    oracle_frame frames[ORACLE_FRAMES_MAX];
    mdn_value fields[CHECK_NUMBER_MAX];
    shadow_object *queue[SHADOW_OBJECTS_MAX];
    shadow_graph graph;
} oracle;

/* Supplies the next operation, or returns false to end the script. */
typedef bool oracle_source(void *context, const oracle *self, check_operation *operation);

/* Runs the journal's script, or with a source writes one as it goes, and fills in the outcome. A
 * store that has gone wrong is not destroyed, and with several threads the process then exits. */
void oracle_run(check_journal *journal, oracle_source *source, void *context);

/* The rest is for the oracle's own files. */

/* Returns NULL when out of memory. */
oracle *oracle_create(check_journal *journal);
void oracle_destroy(oracle *self);

/* Makes the registers roots of `self->store`. `on_stack` lies in a frame of this thread. */
void oracle_open_roots(oracle *self, oracle_words *on_stack);
void oracle_close_roots(oracle *self);

/* All repetitions of one operation, and the audits that are due. */
void oracle_perform(oracle *self, const check_operation *operation);

/* Tells the parent process that this one does not hang. */
static inline void oracle_beat(const oracle *self) {
    _Atomic uint64_t *heartbeat = &self->journal->outcome.heartbeat;
    atomic_store_explicit(heartbeat, atomic_load_explicit(heartbeat, memory_order_relaxed) + 1,
                          memory_order_relaxed);
}

_Noreturn void oracle_stop(oracle *self, check_verdict verdict, const char *message);

/* Ends the run with VERDICT_WRONG. */
_Noreturn void oracle_fail(oracle *self, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Reads a register, and fails if it does not hold what it should. */
twin oracle_get(oracle *self, unsigned index);
void oracle_set(oracle *self, unsigned index, twin value);

/* Fails unless the call that just failed, and that never collects, was short of system memory. */
void oracle_excuse(oracle *self, const char *call);

/* Makes the object that an operation up to OPERATION_EPHEMERON describes, from these fields.
 * Returns TWIN_NONE if the store rightly refuses. */
twin oracle_allocate(oracle *self, const check_operation *operation, twin first, twin last);
void oracle_make_garbage(oracle *self, uint32_t slots, uint32_t bytes);

/* An object that has no shadow, or MDN_NONE if the store refuses. */
mdn_value oracle_make_unseen(oracle *self, mdn_frame *roots, mdn_shape shape, mdn_value fill);

/* Gives a shadow to a new object of the heap, and new raw bytes. */
twin oracle_adopt(oracle *self, shadow_object *object, mdn_value real);

typedef struct oracle_slot {
    mdn_value real;
    shadow_object *object; /* NULL if the holder has no slot */
    uint32_t slot;
} oracle_slot;

/* Each round of a repeated operation goes one slot further, and wraps around. The result holds
 * until the next allocation. */
oracle_slot oracle_find_slot(twin holder, uint32_t index, uint32_t round);
twin oracle_read_slot(oracle *self, oracle_slot place);
void oracle_write_slot(oracle *self, oracle_slot place, twin value);

/* A new object with one slot, which holds `field`. */
twin oracle_box(oracle *self, twin field, uint32_t bytes);

/* Returns false if `source` is no ephemeron, or a broken one. */
bool oracle_read_ephemeron(oracle *self, twin source, twin *key, twin *value);

/* An unreachable object is about to become reachable, which would hide from the next audit that a
 * collection had the right to queue its finalizer. */
void oracle_prepare_for_revival(oracle *self);

/* Each performs one repetition of the operations on its topic. */
typedef void oracle_topic(oracle *self, const check_operation *operation, uint32_t round);
oracle_topic oracle_perform_on_objects, oracle_perform_on_tables, oracle_perform_on_roots,
    oracle_perform_on_weak, oracle_perform_on_finalizers, oracle_perform_on_threads,
    oracle_perform_on_store;

void oracle_unseal_frames(oracle *self);
void oracle_collect(oracle *self);

#endif
