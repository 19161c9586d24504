/* Runs this program again as a child process, which never outlives its parent. */
#ifndef RUNTIME_EXPERIMENT_CHILD_H
#define RUNTIME_EXPERIMENT_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The path under which a child writes a file that its parent gets as `report`. */
#define CHILD_REPORT_PATH "/dev/fd/3"

#define SECOND_NS UINT64_C(1000000000)

typedef struct byte_buffer {
    char *bytes; /* ends with a NUL beyond the length, unless it is NULL */
    size_t length;
    size_t capacity;
} byte_buffer;

/* Our standard input, kept so that every child gets the same. It is read only as fast as a child
 * takes it, because it may never end. Starts zeroed. */
typedef struct shared_input {
    byte_buffer kept;
    bool ended;
} shared_input;

typedef struct child_result {
    int wait_status;
    bool timed_out;
    uint64_t elapsed_ns;
    uint64_t output_digest;
    byte_buffer errors; /* the end of its standard error */
    byte_buffer report;
} child_result;

/* `arguments` starts with the program's name and ends with NULL. `input` may be NULL for none. */
child_result child_run(char *const *arguments, shared_input *input, uint64_t timeout_ns);
void child_result_destroy(child_result *result);

uint64_t child_clock_ns(void);

#endif
