/* The operations of the check's oracle, and their text form.
 *
 * They work on sixteen root registers. An operation that does not apply, such as a load from a
 * number, does nothing, and an index past the end means the last slot. So every sequence is a valid
 * script, which lets the shrinker and the fuzzer cut anywhere. */
#ifndef STRESS_CHECK_OPERATION_H
#define STRESS_CHECK_OPERATION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    CHECK_REGISTERS = 16,
    CHECK_NUMBER_MAX = 1 << 22, /* of an index, a size or a repeat count */
    OPERATION_TEXT_BYTES = 128
};

/* Grouped by topic; oracle.c knows where each ends. */
typedef enum operation_kind {
    OPERATION_NEW,
    OPERATION_PINNED,
    OPERATION_STATIC,
    OPERATION_UNMEASURED,
    OPERATION_ALIGNED,
    OPERATION_FILLED,
    OPERATION_BLANK,
    OPERATION_EPHEMERON,
    OPERATION_CLONE,
    OPERATION_GARBAGE,
    OPERATION_SPROUT,
    OPERATION_NUMBER,
    OPERATION_COPY,
    OPERATION_LOAD,
    OPERATION_STORE,
    OPERATION_TAKE,
    OPERATION_GIVE,
    OPERATION_SCRIBBLE,

    OPERATION_BUSH,
    OPERATION_COPY_SLOTS,
    OPERATION_FILL_SLOTS,
    OPERATION_EXCHANGE,
    OPERATION_SHUFFLE,
    OPERATION_GRAFT,
    OPERATION_TAG,
    OPERATION_REVIVE,

    OPERATION_PUSH_OPEN,
    OPERATION_PUSH_SEALED,
    OPERATION_RECURSE,
    OPERATION_POP,
    OPERATION_SWAP_FRAME,
    OPERATION_SWAP_HANDLE,
    OPERATION_RELEASE,
    OPERATION_RECALL,
    OPERATION_SWAP_CHAIN,
    OPERATION_RESUME,
    OPERATION_YIELD,
    OPERATION_LITTER,
    OPERATION_FORGET,

    OPERATION_READ,
    OPERATION_IDENTIFY,
    OPERATION_FIND,
    OPERATION_EXTERNAL,

    OPERATION_WATCH,
    OPERATION_RESURRECT,
    OPERATION_DETACH,
    OPERATION_FINALIZE_SOME,
    OPERATION_FINALIZE_ALL,
    OPERATION_FINALIZE,

    OPERATION_SEND,
    OPERATION_RECEIVE,
    OPERATION_POST,
    OPERATION_REPOST,
    OPERATION_COUNT,
    OPERATION_BLOCK,
    OPERATION_REATTACH,

    OPERATION_POLL,
    OPERATION_IDLE,
    OPERATION_SAMPLE,
    OPERATION_COLLECT,
    OPERATION_VERIFY,
    OPERATION_DESTROY,
    OPERATION_FORK,
    OPERATION_KINDS
} operation_kind;

typedef struct check_operation {
    uint8_t kind;
    uint8_t target; /* registers */
    uint8_t first;
    uint8_t second;
    uint32_t number; /* a slot count or an index */
    uint32_t bytes;
    uint32_t count;
    uint32_t times;
} check_operation;

/* Whether the kind has an operand: 't', 'f' or 's' for a register, 'n', 'b' or 'c' for a number. */
bool operation_uses(operation_kind kind, char operand);

void operation_format(const check_operation *operation, char text[OPERATION_TEXT_BYTES]);

/* Returns false unless all of `text` is one operation within the limits above. */
bool operation_parse(const char *text, check_operation *operation);

#endif
