/* A thread that its caller waits for is the one way to get a new stack that C libraries,
 * debuggers and sanitizers all understand. */
#include "base/deep_stack.h"

#include <pthread.h>
#include <signal.h>

#if defined(__SANITIZE_ADDRESS__)
#define SANITIZED 1
#elif defined(__has_feature)
#define SANITIZED __has_feature(address_sanitizer)
#else
#define SANITIZED 0
#endif

enum { SPARE_BYTES = 1 << 20 };

typedef struct pending_call {
    void (*function)(void *);
    void *argument;
} pending_call;

static void *run(void *argument) {
    const pending_call *call = argument;
    call->function(call->argument);
    return NULL;
}

bool deep_stack_call(size_t levels, void (*function)(void *), void *argument) {
    if (levels <= DEEP_STACK_SHALLOW) {
        function(argument);
        return true;
    }
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    size_t size = (levels * DEEP_STACK_LEVEL_BYTES << SANITIZED) + SPARE_BYTES;
    pending_call call = {function, argument};
    pthread_t thread;

    /* The thread inherits this mask, so the host's signals still go to the host's threads. */
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    bool started = pthread_attr_setstacksize(&attributes, size) == 0 &&
                   pthread_create(&thread, &attributes, run, &call) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    if (started) {
        pthread_join(thread, NULL);
    }
    return started;
}
