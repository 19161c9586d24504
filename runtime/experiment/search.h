/* Finds the smallest heap in which a target finishes, by bisection. */
#ifndef RUNTIME_EXPERIMENT_SEARCH_H
#define RUNTIME_EXPERIMENT_SEARCH_H

#include "runtime/experiment/experiment.h"

/* Every size tried is a multiple of this. */
enum { SEARCH_GRAIN = 4096 };

typedef struct heap_search {
    const char *collector;
    size_t floor;        /* no smaller heap is tried */
    size_t guess;        /* the first one tried */
    size_t ceiling;      /* nor any larger one */
    double tolerance;    /* the search ends when its bounds are this close, as a share */
    uint64_t timeout_ns; /* as in trial_plan */

    size_t finished_in; /* 0 if no heap sufficed; may start as one that is known to */
    size_t failed_in;   /* the largest heap below that which was tried, or 0 */
    trial failure;      /* what happened there; the caller destroys it */
} heap_search;

size_t search_round_up(size_t bytes);

/* Once some heap has sufficed, any failure counts as too small a heap. Before that, a failure
 * other than out of memory ends the search. */
void search_run(experiment *target, heap_search *search);

#endif
