#include "runtime/experiment/search.h"

#include "runtime/experiment/progress.h"

#include <sys/param.h>

static size_t whole_grains(size_t bytes) {
    return MAX(bytes / SEARCH_GRAIN, 1) * SEARCH_GRAIN;
}

size_t search_round_up(size_t bytes) {
    return whole_grains(bytes + SEARCH_GRAIN - 1);
}

/* The next heap to try, or 0 at the end. Until there are two bounds the steps grow, because a guess
 * is usually close. */
static size_t next_size(const heap_search *search, size_t tried) {
    size_t low = search->failed_in;
    size_t high = search->finished_in;
    double step = tried <= 1 ? 1.25 : tried <= 3 ? 2 : 4;
    if (high == 0) {
        size_t next = MIN(whole_grains((size_t)((double)low * step) + SEARCH_GRAIN),
                          whole_grains(search->ceiling));
        return next > low ? next : 0;
    }
    if (low == 0) {
        size_t next = whole_grains(MAX((size_t)((double)high / step), search->floor));
        return next < high ? next : 0;
    }
    bool close =
        high - low <= SEARCH_GRAIN || (double)(high - low) <= search->tolerance * (double)high;
    return close ? 0 : whole_grains(low + (high - low) / 2);
}

void search_run(experiment *target, heap_search *search) {
    size_t size = whole_grains(MIN(MAX(search->guess, search->floor), search->ceiling));
    if (search->finished_in > 0 && size >= search->finished_in) {
        size = next_size(search, 1);
    }
    for (size_t tried = 1; size > 0; size = next_size(search, tried++)) {
        progress_show("looking for the smallest heap: %s in %s", search->collector,
                      format_bytes((double)size).text);
        trial result = experiment_run(target, (trial_plan){.collector = search->collector,
                                                           .heap_bytes = size,
                                                           .timeout_ns = search->timeout_ns});
        if (result.status == TRIAL_OK) {
            search->finished_in = size;
            trial_destroy(&result);
            continue;
        }
        trial_destroy(&search->failure);
        search->failure = result;
        search->failed_in = size;
        /* With a larger heap known to work, the size is the cause, whatever the symptom. */
        if (result.status != TRIAL_OUT_OF_MEMORY && search->finished_in == 0) {
            break;
        }
    }
    progress_clear();
}
