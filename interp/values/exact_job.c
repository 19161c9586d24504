#include "exact_job.h"

#include "base/quiet_thread.h"

#include <stdint.h>
#include <stdlib.h>
#include <time.h>

enum {
    WORKSPACE_FACTOR = 16, /* GMP allocates up to 11 times the size of a number that it reads */
    LEAST_TRIAL = 4096,    /* malloc keeps smaller blocks for requests of the same size */
    TRIAL_STEP = 1 << 20,  /* malloc grows by as much, and settles if it sees few sizes */
    SCRATCH_BITS = 2 * EXACT_SMALL_BITS,
    KEPT_LIMBS = 1 << 14,
    THREAD_STACK_BYTES = 1 << 21,
    THREAD_ADDRESS_BYTES = 1 << 28, /* what malloc may reserve for a new thread */
    POLL_NS = 5000000
};

/* A job takes at least some milliseconds from here on. */
#define LONG_EFFORT (UINT64_C(1) << 41)

static bool can_allocate(size_t bytes) {
    /* Volatile, or the compiler drops the trial. */
    void *volatile trial = malloc(bytes);
    bool succeeded = trial != NULL;
    free(trial);
    return succeeded;
}

static size_t workspace_for(size_t bits) {
    size_t bytes = bits / 8 * WORKSPACE_FACTOR;
    return bits < EXACT_SMALL_BITS ? bytes + LEAST_TRIAL : (bytes / TRIAL_STEP + 2) * TRIAL_STEP;
}

bool exact_has_room(size_t bits) {
    return bits <= EXACT_BITS_MAX && can_allocate(workspace_for(bits));
}

bool exact_scratch_create(mpq_ptr scratch) {
    /* Unlike mpq_init, this allocates nothing. */
    mpz_inits(mpq_numref(scratch), mpq_denref(scratch), NULL);
    if (!can_allocate(2 * SCRATCH_BITS / 8 + LEAST_TRIAL)) {
        return false;
    }
    mpz_realloc2(mpq_numref(scratch), SCRATCH_BITS);
    mpz_realloc2(mpq_denref(scratch), SCRATCH_BITS);
    return true;
}

void exact_scratch_shrink(mpz_ptr part) {
    if (mpz_size(part) > KEPT_LIMBS) {
        mpz_realloc2(part, SCRATCH_BITS);
    }
}

/* A job on its own thread. Of that thread and its caller, the second to set `released` frees it. */
typedef struct side_job {
    exact_job job;
    mpq_t result;
    mpq_t operands[2];
    atomic_bool released;
} side_job;

static void destroy(side_job *side) {
    mpq_clears(side->result, side->operands[0], side->operands[1], NULL);
    free(side->job.text);
    free(side);
}

static void *work(void *argument) {
    side_job *side = argument;
    side->job.run(&side->job);
    if (atomic_exchange(&side->released, true)) {
        destroy(side);
    }
    return NULL;
}

/* Takes over the job's text. */
static side_job *copy_job(exact_job *job) {
    side_job *side = calloc(1, sizeof *side);
    if (!side) {
        return NULL;
    }
    side->job = *job;
    job->text = NULL;
    mpq_inits(side->operands[0], side->operands[1], NULL);
    exact_scratch_create(side->job.result = side->result);
    mpq_srcptr *operands[] = {&side->job.left, &side->job.right};
    for (size_t index = 0; index < 2; index++) {
        if (*operands[index]) {
            mpq_set(side->operands[index], *operands[index]);
            *operands[index] = side->operands[index];
        }
    }
    return side;
}

/* False if it was interrupted first. */
static bool join(pthread_t thread, const atomic_bool *interrupted) {
    while (!atomic_load(interrupted)) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + POLL_NS) / 1000000000;
        until.tv_nsec = (until.tv_nsec + POLL_NS) % 1000000000;
        if (pthread_timedjoin_np(thread, NULL, &until) == 0) {
            return true;
        }
    }
    return false;
}

static bool run_aside(exact_job *job, const atomic_bool *interrupted) {
    side_job *side = copy_job(job);
    pthread_t thread;
    if (!side) {
        return false;
    }
    if (!quiet_thread_start(&thread, THREAD_STACK_BYTES, work, side)) {
        side->job.run(&side->job);
    } else if (!join(thread, interrupted)) {
        pthread_detach(thread);
        if (atomic_exchange(&side->released, true)) {
            destroy(side);
        }
        return false;
    }
    mpq_swap(job->result, side->result);
    job->number = side->job.number;
    job->text = side->job.text;
    side->job.text = NULL;
    destroy(side);
    return true;
}

bool exact_job_run(exact_job *job, const atomic_bool *interrupted) {
    if (!exact_has_room(job->bits)) {
        return false;
    }
    bool is_long =
        job->lesser_bits >= EXACT_SMALL_BITS / 2 && job->lesser_bits * job->bits >= LONG_EFFORT;
    if (is_long && interrupted &&
        can_allocate(2 * workspace_for(job->bits) + THREAD_ADDRESS_BYTES)) {
        return run_aside(job, interrupted);
    }
    job->run(job);
    return true;
}
