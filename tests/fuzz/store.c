/* Reads the input as store options and a script, and runs it against the oracle. */
#include "stress/check/oracle.h"
#include "stress/check/replay.h"

#include <stdlib.h>

enum { OPTION_BYTES = 4, OPERATION_BYTES = 6, WORK_MAX = 1 << 21 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Small numbers stand for themselves, and the rest spread up to about 2^17. */
static uint32_t spread(uint8_t code) {
    return code < 16    ? code
           : code < 128 ? code % 4U
                        : ((8U + code % 8U) << (code - 128) / 9) - code % 2U;
}

static void choose_options(mdn_store_options *options, const uint8_t *data) {
    size_t collectors = 1;
    while (mdn_collector_at(collectors)) {
        collectors++;
    }
    options->collector = mdn_collector_at(data[0] % collectors)->name;
    options->heap_limit = data[1] % 8 ? (size_t)(32 << 10) << data[1] % 8 : 0;
    options->max_objects = data[1] >= 224 ? 2U << data[1] / 8 % 4 : 0;
    options->stress = data[2] < 128 ? data[2] % 16U : 0;
    options->verify = data[3] % 4 == 0;
    options->pause_target_ns = data[3] < 192;
    options->seed = 1 + data[0] / collectors;
    options->capacity = data[3] / 4 % 8;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static check_journal journal;
    if (size < OPTION_BYTES) {
        return 0;
    }
    journal.options = mdn_store_defaults();
    choose_options(&journal.options, data);
    journal.count = 0;
    /* Bounds the time of one input, which under stress grows with the square of its work. */
    uint64_t work_left = journal.options.stress ? WORK_MAX / 16 : WORK_MAX;
    for (size_t offset = OPTION_BYTES; offset + OPERATION_BYTES <= size;
         offset += OPERATION_BYTES) {
        const uint8_t *code = data + offset;
        check_operation operation = {.kind = code[0] % OPERATION_FORK,
                                     .target = code[1] % CHECK_REGISTERS,
                                     .first = code[1] / CHECK_REGISTERS,
                                     .second = code[2] % CHECK_REGISTERS,
                                     .number = spread(code[3]),
                                     .bytes = spread(code[4]),
                                     .count = code[2] / CHECK_REGISTERS,
                                     .times =
                                         code[5] < 224 ? 1 : (code[5] - 222U) * (code[5] - 222U)};
        operation.times = operation.kind >= OPERATION_IDLE ? 1 : operation.times;
        uint64_t objects = operation.kind == OPERATION_BUSH ? operation.number : operation.count;
        uint64_t work =
            operation.times * (operation.number + (1 + objects) * (128 + operation.bytes / 8));
        if (work <= work_left && journal.count < JOURNAL_OPERATIONS_MAX) {
            work_left -= work;
            journal.operations[journal.count++] = operation;
        }
    }
    oracle_run(&journal, NULL, NULL);
    if (journal_failed(&journal)) {
        fprintf(stderr, "%s failed on this replay file:\n", journal.options.collector);
        replay_write(stderr, &journal);
        abort();
    }
    return 0;
}
