/* A collector's own threads, started when first needed, and the tasks that they run.
 *
 * Whatever a task works on belongs to the crew from crew_post until the task is idle again. Its
 * state changes under the crew's mutex, and turns idle with a release, so that whoever sees that
 * also sees its work. */
#ifndef GC_SPACES_CREW_H
#define GC_SPACES_CREW_H

#include <midden/collector.h>
#include <pthread.h>
#include <sys/types.h>

typedef enum task_state { TASK_IDLE, TASK_POSTED, TASK_RUNNING } task_state;

/* Starts zeroed but for the first three members. */
typedef struct task {
    bool (*run)(void *context); /* does a short piece, and returns whether more is left */
    void *context;
    bool is_background; /* any other task goes first */
    task_state state;
    bool withdrawn;
    bool is_known;
    bool was_lost; /* it was running when the process forked, and this is the child */
    struct task *next_known;
} task;

/* Starts zeroed but for `store`. */
typedef struct crew {
    mdn_store *store;
    pid_t process; /* in which the threads run; 0 before the first */
    pthread_t *threads;
    size_t started;
    size_t unoccupied;
    int avoided; /* the processor that they keep off, plus one */
    bool failed;
    bool ending;
    pthread_mutex_t mutex;
    pthread_cond_t posted;
    task *known;
} crew;

/* How many threads it may have. */
size_t crew_size(const crew *team);

/* The task must be idle. Returns false if there can be no thread. */
bool crew_post(crew *team, task *job);

static inline bool task_is_idle(const task *job) {
    return __atomic_load_n(&job->state, __ATOMIC_ACQUIRE) == TASK_IDLE;
}

/* Has the task stop after its present piece, and waits at most `patience_ns` for that. Returns
 * whether it is idle; if not, it goes on as before. */
bool crew_withdraw(crew *team, task *job, uint64_t patience_ns);

void crew_destroy(crew *team);

#endif
