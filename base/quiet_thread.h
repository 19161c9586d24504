/* Threads of the library's own, which leave the host's signals to the host's threads. */
#ifndef BASE_QUIET_THREAD_H
#define BASE_QUIET_THREAD_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* False if the system refuses. */
bool quiet_thread_start(pthread_t *thread, size_t stack_bytes, void *(*function)(void *),
                        void *argument);

#endif
