/* A thread that faults memory in ahead of its use. A huge page can take milliseconds to fault, and
 * small ones cost more than collecting does, so a collector wants neither on the
 * program's time. The thread never reads or writes memory that anyone else is using. */
#ifndef GC_SPACES_PAGE_MAKER_H
#define GC_SPACES_PAGE_MAKER_H

#include "base/region.h"

#include <pthread.h>
#include <semaphore.h>
#include <sys/types.h>

typedef struct page_order {
    region pages;   /* empty to end the thread */
    region maps[2]; /* their parts of the side tables */
    bool shared;    /* the program may use the pages meanwhile, and takes huge faults itself */
} page_order;

/* Starts zeroed; the thread starts with the first order. */
typedef struct page_maker {
    pthread_t thread;
    pid_t process; /* in which the thread runs: a child of fork has none */
    bool failed;
    bool busy;
    sem_t ordered;
    sem_t finished;
    page_order order;
} page_maker;

/* The maker must be idle. Returns false if there can be no thread. */
bool page_maker_order(page_maker *maker, page_order order);

/* Whether the latest order is done. */
bool page_maker_is_idle(page_maker *maker, bool wait);

void page_maker_stop(page_maker *maker);

#endif
