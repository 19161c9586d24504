#include "runtime/experiment/child.h"

#include "runtime/output/program.h"

#include <errno.h>
#include <fcntl.h>
#include <midden/store.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* The first four are also the child's descriptors. */
enum { INPUT, OUTPUT, ERRORS, REPORT, CHANNELS, OUR_INPUT = CHANNELS };

enum { CHUNK_BYTES = 65536, ERRORS_KEPT = 8192, LONGEST_POLL_MS = 60000 };

static volatile sig_atomic_t running_child;

uint64_t child_clock_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND_NS + (uint64_t)now.tv_nsec;
}

static void append(byte_buffer *buffer, const char *bytes, size_t length) {
    if (!buffer->bytes || buffer->length + length >= buffer->capacity) {
        buffer->capacity = 2 * (buffer->length + length + 1);
        buffer->bytes = program_require(realloc(buffer->bytes, buffer->capacity));
    }
    memcpy(buffer->bytes + buffer->length, bytes, length);
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
}

static void end_with_child(int signal_number) {
    if (running_child > 0) {
        kill(running_child, SIGKILL);
        waitpid(running_child, NULL, 0);
    }
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void prepare_signals(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    for (size_t index = 0; index < sizeof endings / sizeof *endings; index++) {
        if (signal(endings[index], end_with_child) == SIG_IGN) {
            signal(endings[index], SIG_IGN);
        }
    }
    signal(SIGCHLD, SIG_DFL); /* if it was ignored, there would be no status to wait for */
}

static _Noreturn void give_up(void) {
    exit(program_fail(MDN_ERROR_MEMORY, "cannot start a process: %s", strerror(errno)));
}

static _Noreturn void become_child(char *const *arguments, int ends[CHANNELS], pid_t parent) {
    /* This covers the signals that the parent cannot catch. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) {
        _exit(MDN_ERROR_USAGE);
    }
    for (int channel = 0; channel < CHANNELS; channel++) {
        ends[channel] = fcntl(ends[channel], F_DUPFD_CLOEXEC, CHANNELS);
    }
    for (int channel = 0; channel < CHANNELS; channel++) {
        dup2(ends[channel], channel);
    }
    execv("/proc/self/exe", arguments);
    _exit(program_fail(MDN_ERROR_USAGE, "cannot run /proc/self/exe: %s", strerror(errno)));
}

static pid_t start(char *const *arguments, struct pollfd ours[CHANNELS]) {
    int theirs[CHANNELS];
    for (int channel = 0; channel < CHANNELS; channel++) {
        int ends[2];
        if (pipe2(ends, O_CLOEXEC) != 0) {
            give_up();
        }
        ours[channel] = (struct pollfd){ends[channel == INPUT], POLLIN, 0};
        theirs[channel] = ends[channel != INPUT];
    }
    fcntl(ours[INPUT].fd, F_SETFL, O_NONBLOCK);
    pid_t parent = getpid();
    pid_t child = fork();
    if (child < 0) {
        give_up();
    }
    if (child == 0) {
        become_child(arguments, theirs, parent);
    }
    running_child = child;
    for (int channel = 0; channel < CHANNELS; channel++) {
        close(theirs[channel]);
    }
    return child;
}

static void hang_up(struct pollfd *channel) {
    if (channel->fd >= 0) {
        close(channel->fd);
    }
    channel->fd = -1;
}

/* Moves input along as far as the last poll allows, and sets up the next. */
static void feed(struct pollfd *channels, shared_input *input, size_t *sent) {
    char chunk[CHUNK_BYTES];
    struct pollfd *pipe_end = &channels[INPUT];
    if (channels[OUR_INPUT].revents) {
        ssize_t count = read(STDIN_FILENO, chunk, sizeof chunk);
        input->ended = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
        append(&input->kept, chunk, count > 0 ? (size_t)count : 0);
    }
    if (pipe_end->revents & POLLOUT) {
        ssize_t count = write(pipe_end->fd, input->kept.bytes + *sent, input->kept.length - *sent);
        *sent += count > 0 ? (size_t)count : 0;
    }
    bool waiting = *sent < input->kept.length;
    if ((pipe_end->revents & POLLERR) || (input->ended && !waiting)) {
        hang_up(pipe_end);
    }
    pipe_end->events = waiting ? POLLOUT : 0;
    channels[OUR_INPUT] =
        (struct pollfd){waiting || pipe_end->fd < 0 ? -1 : STDIN_FILENO, POLLIN, 0};
}

static void drain(struct pollfd *channels, int channel, child_result *result) {
    char chunk[CHUNK_BYTES];
    ssize_t count = read(channels[channel].fd, chunk, sizeof chunk);
    if (count <= 0) {
        hang_up(&channels[channel]);
    } else if (channel == OUTPUT) {
        for (ssize_t index = 0; index < count; index++) { /* FNV-1a */
            result->output_digest = (result->output_digest ^ (uint8_t)chunk[index]) * 0x100000001b3;
        }
    } else if (channel == REPORT) {
        append(&result->report, chunk, (size_t)count);
    } else {
        byte_buffer *errors = &result->errors;
        append(errors, chunk, (size_t)count);
        if (errors->length > ERRORS_KEPT) {
            memmove(errors->bytes, errors->bytes + errors->length - ERRORS_KEPT, ERRORS_KEPT + 1);
            errors->length = ERRORS_KEPT;
        }
    }
}

/* Returns false if the deadline passes before the child has closed its outputs. */
static bool converse(struct pollfd *channels, shared_input *input, uint64_t deadline_ns,
                     child_result *result) {
    size_t sent = 0;
    while (channels[OUTPUT].fd >= 0 || channels[ERRORS].fd >= 0 || channels[REPORT].fd >= 0) {
        feed(channels, input, &sent);
        uint64_t now_ns = child_clock_ns();
        if (now_ns >= deadline_ns) {
            return false;
        }
        uint64_t left_ms = (deadline_ns - now_ns) / 1000000 + 1;
        poll(channels, CHANNELS + 1, left_ms < LONGEST_POLL_MS ? (int)left_ms : LONGEST_POLL_MS);
        for (int channel = OUTPUT; channel < CHANNELS; channel++) {
            if (channels[channel].revents) {
                drain(channels, channel, result);
            }
        }
    }
    return true;
}

child_result child_run(char *const *arguments, shared_input *input, uint64_t timeout_ns) {
    shared_input nothing = {.ended = true};
    struct pollfd channels[CHANNELS + 1] = {0};
    child_result result = {.output_digest = 0xcbf29ce484222325};
    append(&result.errors, "", 0);
    append(&result.report, "", 0);
    prepare_signals();
    uint64_t start_ns = child_clock_ns();
    pid_t child = start(arguments, channels);
    sighandler_t earlier = signal(SIGPIPE, SIG_IGN); /* the child need not read its input */
    result.timed_out =
        !converse(channels, input ? input : &nothing, start_ns + timeout_ns, &result);
    signal(SIGPIPE, earlier);
    if (result.timed_out) {
        kill(child, SIGKILL);
    }
    waitpid(child, &result.wait_status, 0);
    running_child = 0;
    result.elapsed_ns = child_clock_ns() - start_ns;
    for (int channel = 0; channel < CHANNELS; channel++) {
        hang_up(&channels[channel]);
    }
    free(nothing.kept.bytes);
    return result;
}

void child_result_destroy(child_result *result) {
    free(result->errors.bytes);
    free(result->report.bytes);
}
