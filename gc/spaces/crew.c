#include "gc/spaces/crew.h"

#include "base/clock.h"
#include "base/spin_lock.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

size_t crew_size(const crew *team) {
    return team->failed ? team->started : mdn_gc_workers(team->store) - 1;
}

static void set_state(task *job, task_state state) {
    __atomic_store_n(&job->state, state, __ATOMIC_RELEASE);
}

static task *choose_task(const crew *team) {
    task *chosen = NULL;
    for (task *job = team->known; job; job = job->next_known) {
        if (job->state == TASK_POSTED && (!chosen || chosen->is_background)) {
            chosen = job;
        }
    }
    return chosen;
}

static void report_time(const crew *team, uint64_t *reported_ns) {
    uint64_t used_ns = clock_read(CLOCK_THREAD_CPUTIME_ID);
    mdn_gc_count(team->store, used_ns - *reported_ns, 0);
    *reported_ns = used_ns;
}

static void *serve(void *context) {
    enum { PIECES_PER_REPORT = 64 };
    crew *team = context;
    /* A batch thread never takes the processor from the program when it wakes. */
    pthread_setschedparam(pthread_self(), SCHED_BATCH, &(struct sched_param){0});
    uint64_t reported_ns = 0;
    pthread_mutex_lock(&team->mutex);
    for (size_t pieces = 1; !team->ending;) {
        task *job = choose_task(team);
        if (!job) {
            pthread_cond_wait(&team->posted, &team->mutex);
            continue;
        }
        set_state(job, TASK_RUNNING);
        team->unoccupied--;
        pthread_mutex_unlock(&team->mutex);
        bool has_more = job->run(job->context);
        if (!has_more || pieces++ % PIECES_PER_REPORT == 0) {
            report_time(team, &reported_ns);
        }
        pthread_mutex_lock(&team->mutex);
        team->unoccupied++;
        set_state(job, has_more && !job->withdrawn ? TASK_POSTED : TASK_IDLE);
    }
    pthread_mutex_unlock(&team->mutex);
    return NULL;
}

/* A child of fork has none of the threads, and they may have left anything half done. */
static void claim_for_this_process(crew *team) {
    pid_t process = getpid();
    if (team->process == process) {
        return;
    }
    team->process = process;
    team->started = team->unoccupied = 0;
    pthread_mutex_init(&team->mutex, NULL);
    pthread_cond_init(&team->posted, NULL);
    for (task *job = team->known; job; job = job->next_known) {
        job->was_lost = job->state != TASK_IDLE;
        job->state = TASK_IDLE;
    }
}

static void start_thread(crew *team) {
    team->threads = team->threads ? team->threads : calloc(crew_size(team), sizeof(pthread_t));
    /* The thread inherits this mask, so the host's signals never go to it. */
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 1 << 20);
    team->failed = !team->threads ||
                   pthread_create(&team->threads[team->started], &attributes, serve, team) != 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    team->started += !team->failed;
    team->unoccupied += !team->failed;
}

/* The scheduler likes to wake a thread beside its waker, and then takes turns between the two for
 * milliseconds at a time. */
static void keep_off_this_processor(crew *team) {
    int processor = sched_getcpu();
    cpu_set_t allowed;
    if (processor + 1 == team->avoided || sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
        return;
    }
    team->avoided = processor + 1;
    if (CPU_COUNT(&allowed) > 1) {
        CPU_CLR((size_t)processor, &allowed);
    }
    for (size_t index = 0; index < team->started; index++) {
        pthread_setaffinity_np(team->threads[index], sizeof allowed, &allowed);
    }
}

static bool is_member(const crew *team) {
    for (size_t index = 0; index < team->started; index++) {
        if (pthread_equal(team->threads[index], pthread_self())) {
            return true;
        }
    }
    return false;
}

bool crew_post(crew *team, task *job) {
    if (crew_size(team) == 0) {
        return false;
    }
    claim_for_this_process(team);
    pthread_mutex_lock(&team->mutex);
    if (!job->is_known) {
        job->is_known = true;
        job->next_known = team->known;
        team->known = job;
    }
    size_t waiting = 0;
    for (const task *other = team->known; other; other = other->next_known) {
        waiting += other->state == TASK_POSTED;
    }
    if (waiting >= team->unoccupied && team->started < crew_size(team)) {
        start_thread(team);
        team->avoided = 0;
    }
    if (!is_member(team)) {
        keep_off_this_processor(team);
    }
    job->withdrawn = false;
    set_state(job, team->started > 0 ? TASK_POSTED : TASK_IDLE);
    pthread_mutex_unlock(&team->mutex);
    pthread_cond_signal(&team->posted);
    return team->started > 0;
}

static void set_withdrawn(crew *team, task *job, bool withdrawn) {
    pthread_mutex_lock(&team->mutex);
    job->withdrawn = withdrawn;
    if (withdrawn && job->state == TASK_POSTED) {
        set_state(job, TASK_IDLE);
    }
    pthread_mutex_unlock(&team->mutex);
}

bool crew_withdraw(crew *team, task *job, uint64_t patience_ns) {
    if (task_is_idle(job)) {
        return true;
    }
    claim_for_this_process(team);
    set_withdrawn(team, job, true);
    uint64_t start = clock_now();
    for (unsigned turns = 0; !task_is_idle(job) && clock_now() - start < patience_ns;) {
        patience_ns == UINT64_MAX ? spin_wait(&turns) : spin_pause();
    }
    if (!task_is_idle(job)) {
        set_withdrawn(team, job, false);
    }
    return task_is_idle(job);
}

void crew_destroy(crew *team) {
    if (team->process == getpid()) {
        pthread_mutex_lock(&team->mutex);
        team->ending = true;
        pthread_cond_broadcast(&team->posted);
        pthread_mutex_unlock(&team->mutex);
        for (size_t index = 0; index < team->started; index++) {
            pthread_join(team->threads[index], NULL);
        }
    }
    free(team->threads);
    *team = (crew){.store = team->store};
}
