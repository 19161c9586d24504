#include "gc/spaces/page_maker.h"

#include "base/units.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR) {
    }
}

static void make_huge(region pages) {
    madvise(pages.base, pages.bytes, MADV_HUGEPAGE);
    for (size_t offset = 0; offset < pages.bytes; offset += PAGE_BYTES) {
        ((volatile char *)pages.base)[offset] = 0;
    }
    /* The huge pages stay; but once released, the range must fault in small ones. */
    madvise(pages.base, pages.bytes, MADV_NOHUGEPAGE);
}

/* The program works upwards, so the two share the faults rather than wait for the same ones. */
static void populate_downwards(region pages) {
    for (size_t end = pages.bytes; end > 0;) {
        size_t bytes = size_min(end, HUGE_PAGE_BYTES);
        end -= bytes;
        region_populate(&(region){pages.base + end, bytes});
    }
}

static void *make_pages(void *context) {
    page_maker *maker = context;
    /* A batch thread never takes the processor from the program when it wakes. */
    pthread_setschedparam(pthread_self(), SCHED_BATCH, &(struct sched_param){0});
    for (wait_for(&maker->ordered); maker->order.pages.bytes > 0; wait_for(&maker->ordered)) {
        if (maker->order.shared) {
            populate_downwards(maker->order.pages);
        } else {
            make_huge(maker->order.pages);
        }
        region_populate(&maker->order.maps[0]);
        region_populate(&maker->order.maps[1]);
        sem_post(&maker->finished);
    }
    return NULL;
}

static bool start(page_maker *maker) {
    sem_init(&maker->ordered, 0, 0);
    sem_init(&maker->finished, 0, 0);
    /* The thread inherits this mask, so the host's signals never go to it. */
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    bool started = pthread_create(&maker->thread, NULL, make_pages, maker) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    maker->process = started ? getpid() : 0;
    return started;
}

bool page_maker_order(page_maker *maker, page_order order) {
    maker->failed = maker->failed || (maker->process != getpid() && !start(maker));
    if (!maker->failed) {
        maker->order = order;
        maker->busy = true;
        sem_post(&maker->ordered);
    }
    return !maker->failed;
}

bool page_maker_is_idle(page_maker *maker, bool wait) {
    if (maker->busy && wait && maker->process == getpid()) {
        wait_for(&maker->finished);
    }
    maker->busy = maker->busy && !wait && sem_trywait(&maker->finished) != 0;
    return !maker->busy;
}

void page_maker_stop(page_maker *maker) {
    if (maker->process == getpid()) {
        page_maker_is_idle(maker, true);
        page_maker_order(maker, (page_order){0});
        pthread_join(maker->thread, NULL);
    }
}
