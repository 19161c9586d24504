#include "stress/check/operation.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One pattern both prints and parses. A letter after % names an operand. */
static const char *const patterns[OPERATION_KINDS] = {
    [OPERATION_NEW] = "r%t = new(slots %n, bytes %b, first r%f, last r%s)",
    [OPERATION_PINNED] = "r%t = pinned(slots %n, bytes %b, first r%f, last r%s)",
    [OPERATION_STATIC] = "r%t = static(slots %n, bytes %b, first r%f, last r%s)",
    [OPERATION_UNMEASURED] = "r%t = unmeasured(slots %n, bytes %b, first r%f, last r%s)",
    [OPERATION_ALIGNED] = "r%t = aligned(slots %n, bytes %b, first r%f, last r%s, to %c)",
    [OPERATION_FILLED] = "r%t = filled(slots %n, bytes %b, all r%f)",
    [OPERATION_BLANK] = "r%t = new(slots %n, bytes %b)",
    [OPERATION_EPHEMERON] = "r%t = ephemeron(key r%f, value r%s)",
    [OPERATION_CLONE] = "r%t = clone(r%f, slots %n, bytes %b)",
    [OPERATION_GARBAGE] = "garbage(slots %n, bytes %b)",
    [OPERATION_SPROUT] = "r%t[%n] = new(slots 1, bytes %b, first r%f)",
    [OPERATION_NUMBER] = "r%t = %n",
    [OPERATION_COPY] = "r%t = r%f",
    [OPERATION_LOAD] = "r%t = r%f[%n]",
    [OPERATION_STORE] = "r%t[%n] = r%f",
    [OPERATION_TAKE] = "r%t = move r%f[%n]",
    [OPERATION_GIVE] = "r%t[%n] = move r%f",
    [OPERATION_SCRIBBLE] = "rewrite the bytes of r%t",
    [OPERATION_BUSH] = "r%t = bush(slots %n, bytes %b, last r%f)",
    [OPERATION_COPY_SLOTS] = "copy %c slots to r%t[%n] from r%f[%b]",
    [OPERATION_FILL_SLOTS] = "fill %c slots from r%t[%n] with r%f",
    [OPERATION_EXCHANGE] = "r%t[%n] = r%f if it holds r%s",
    [OPERATION_SHUFFLE] = "swap r%t[%n] with any slot of r%f, garbage %b",
    [OPERATION_GRAFT] = "swap r%t[%n][0] with any slot of r%f, garbage %b",
    [OPERATION_TAG] = "r%t[%n] = ephemeron(key from r%f, value new(slots 1, bytes %b))",
    [OPERATION_REVIVE] = "r%t[%n] = key of ephemeron from r%f, garbage %b",
    [OPERATION_PUSH_OPEN] = "push open frame(move r%f, r%s)",
    [OPERATION_PUSH_SEALED] = "push sealed frame(move r%f, r%s)",
    [OPERATION_RECURSE] = "push sealed frame(new(slots 1, bytes %b, first r%f), r%s)",
    [OPERATION_POP] = "r%t, r%s = pop frame",
    [OPERATION_SWAP_FRAME] = "swap r%t with frame %n",
    [OPERATION_SWAP_HANDLE] = "swap r%t with handle %n",
    [OPERATION_RELEASE] = "r%t = destroy handle %n",
    [OPERATION_RECALL] = "r%t = static object %n",
    [OPERATION_SWAP_CHAIN] = "swap r%t with parked chain %n",
    [OPERATION_RESUME] = "r%t = resume chain %n",
    [OPERATION_YIELD] = "park the stack during %c times garbage(slots 0, bytes %b)",
    [OPERATION_LITTER] = "expose stale address %n, offset %b",
    [OPERATION_FORGET] = "drop every root",
    [OPERATION_READ] = "r%t, r%s = read ephemeron r%f",
    [OPERATION_IDENTIFY] = "name %n = identity of r%f",
    [OPERATION_FIND] = "r%t = find name %n",
    [OPERATION_EXTERNAL] = "r%f owns %n external KiB",
    [OPERATION_WATCH] = "attach finalizer(object r%f, companion r%s)",
    [OPERATION_RESURRECT] = "attach finalizer(object r%f, companion r%s, into r%t, garbage %b)",
    [OPERATION_DETACH] = "detach finalizer(object r%f)",
    [OPERATION_FINALIZE_SOME] = "run up to %n finalizers",
    [OPERATION_FINALIZE_ALL] = "run all finalizers",
    [OPERATION_FINALIZE] = "run finalizers",
    [OPERATION_SEND] = "send %c objects(slots %n, bytes %b)",
    [OPERATION_RECEIVE] = "r%t = receive",
    [OPERATION_POST] = "post %c objects(slots %n, bytes %b)",
    [OPERATION_REPOST] = "read a post and race to store it",
    [OPERATION_COUNT] = "add to the shared counter",
    [OPERATION_BLOCK] = "leave and enter",
    [OPERATION_REATTACH] = "detach and attach",
    [OPERATION_POLL] = "poll",
    [OPERATION_IDLE] = "idle for %n ns",
    [OPERATION_SAMPLE] = "sample allocations every %b bytes",
    [OPERATION_COLLECT] = "collect",
    [OPERATION_VERIFY] = "verify",
    [OPERATION_DESTROY] = "destroy the store",
    [OPERATION_FORK] = "fork for %c times garbage(slots 0, bytes %b)",
};

static const char repeat_pattern[] = "repeat %r: ";

bool operation_uses(operation_kind kind, char operand) {
    const char marker[] = {'%', operand, '\0'};
    return strstr(patterns[kind], marker) != NULL;
}

static uint32_t get_operand(const check_operation *operation, char operand) {
    switch (operand) {
    case 't':
        return operation->target;
    case 'f':
        return operation->first;
    case 's':
        return operation->second;
    case 'n':
        return operation->number;
    case 'b':
        return operation->bytes;
    case 'c':
        return operation->count;
    default:
        return operation->times;
    }
}

static bool set_operand(check_operation *operation, char operand, unsigned long value) {
    switch (operand) {
    case 't':
        operation->target = (uint8_t)value;
        return value < CHECK_REGISTERS;
    case 'f':
        operation->first = (uint8_t)value;
        return value < CHECK_REGISTERS;
    case 's':
        operation->second = (uint8_t)value;
        return value < CHECK_REGISTERS;
    case 'n':
        operation->number = (uint32_t)value;
        break;
    case 'b':
        operation->bytes = (uint32_t)value;
        break;
    case 'c':
        operation->count = (uint32_t)value;
        break;
    default:
        operation->times = (uint32_t)value;
    }
    return value <= CHECK_NUMBER_MAX;
}

static char *expand(const char *pattern, const check_operation *operation, char *text) {
    for (; *pattern; pattern++) {
        if (*pattern == '%') {
            text += sprintf(text, "%u", get_operand(operation, *++pattern));
        } else {
            *text++ = *pattern;
        }
    }
    *text = '\0';
    return text;
}

void operation_format(const check_operation *operation, char text[OPERATION_TEXT_BYTES]) {
    if (operation->times != 1) {
        text = expand(repeat_pattern, operation, text);
    }
    expand(patterns[operation->kind], operation, text);
}

/* Returns the text after the match, or NULL. Spacing is free. */
static const char *match(const char *pattern, const char *text, check_operation *operation) {
    for (; *pattern; pattern++) {
        text += strspn(text, " \t");
        if (*pattern == '%') {
            char *end = NULL;
            if (!isdigit((unsigned char)*text) ||
                !set_operand(operation, *++pattern, strtoul(text, &end, 10))) {
                return NULL;
            }
            text = end;
        } else if (*pattern != ' ' && *pattern != *text++) {
            return NULL;
        }
    }
    return text + strspn(text, " \t");
}

bool operation_parse(const char *text, check_operation *operation) {
    check_operation repeated = {.times = 1};
    const char *body = match(repeat_pattern, text, &repeated);
    for (int kind = 0; kind < OPERATION_KINDS; kind++) {
        *operation = (check_operation){.kind = (uint8_t)kind, .times = repeated.times};
        const char *rest = match(patterns[kind], body ? body : text, operation);
        if (rest && !*rest) {
            return true;
        }
    }
    return false;
}
