/* A thread that its caller waits for is the one way to get a new stack that C libraries,
 * debuggers and sanitizers all understand. */
#include "base/deep_stack.h"

#include "base/quiet_thread.h"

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
    size_t size = (levels * DEEP_STACK_LEVEL_BYTES << SANITIZED) + SPARE_BYTES;
    pending_call call = {function, argument};
    pthread_t thread;
    bool started = quiet_thread_start(&thread, size, run, &call);
    if (started) {
        pthread_join(thread, NULL);
    }
    return started;
}
