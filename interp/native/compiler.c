#include "compiler.h"

#include "base/clock.h"
#include "interp/vm/compiler/unit.h"
#include "trace.h"

typedef struct job {
    native_compiler *compiler;
    const trace_start *start;
    jump from;
    const void *code;
} job;

uint64_t compiler_live_at(const word *pc) {
    const site *place = site_of(pc);
    if (place->opcode != OP_CALL && place->opcode != OP_CALL_KNOWN) {
        return place->live;
    }
    /* The site of a call describes the frame after it. */
    uint64_t closure = place->top + 1;
    uint64_t arguments =
        registers_under(closure + 1 + (uint64_t)pc[WORD_TARGET]) & ~registers_under(closure + 1);
    if (place->opcode == OP_CALL) {
        closure = (uint64_t)pc[WORD_OPERANDS] / sizeof(mdn_value);
    } else if (!header_of(as_code(code_read(pc + WORD_OPERANDS)))->has_closure) {
        closure = MAPPED_REGISTERS;
    }
    return (place->live & registers_under(place->top)) | arguments | register_bit(closure);
}

void compiler_touch(native_compiler *compiler, const word *pc) {
    site *place = site_of(pc);
    if (place->copies > 0) {
        return;
    }
    unit *code = place->origin->unit;
    if (!code->native) {
        code->native = ARENA_NEW(&compiler->arena, native_unit);
        *code->native = (native_unit){.next = compiler->units, .unit = code};
        compiler->units = code->native;
    }
    ARENA_PUSH(&compiler->arena, &code->native->instructions, pc);
    place->copies = 1;
}

static void forget_instruction(const word *pc) {
    site *place = site_of(pc);
    place->door = NULL;
    place->versions = NULL;
    place->copies = 0;
    place->heat = 0;
    if (place->enters) {
        entry_header *header = (entry_header *)header_of(pc);
        header->native = NULL;
        header->native_registers = 0;
    }
}

void compiler_discard(native_compiler *compiler) {
    if (!compiler->board) {
        return;
    }
    for (const native_unit *record = compiler->units; record; record = record->next) {
        if (record->unit) {
            record->unit->native = NULL;
            for (size_t index = 0; index < record->instructions.count; index++) {
                forget_instruction(record->instructions.items[index]);
            }
        }
    }
    arena_clear(&compiler->arena);
    space_clear(&compiler->space);
    compiler->stub_count = 0;
    compiler->units = NULL;
    compiler->dead_bytes = 0;
    compiler->record_type_count = 0;
    compiler->board->discards++;
}

/* A line of the map is an address, a size and a name that runs to its end. */
static void name_for_perf(FILE *map, const uint8_t *start, size_t bytes, const origin *where) {
    while (where->caller) {
        where = where->caller;
    }
    fprintf(map, "%zx %zx ", (size_t)start, bytes);
    for (const char *letter = where->name ? where->name : "top level"; *letter; letter++) {
        fputc((unsigned char)*letter < ' ' ? '?' : *letter, map);
    }
    fputc('\n', map);
    fflush(map);
}

static void compile(void *argument) {
    job *task = argument;
    native_compiler *compiler = task->compiler;
    assembler code = {compiler->space.next};
    bool is_near = task->from && space_is_open_at(&compiler->space, task->from);
    bool falls_in = is_near && jump_retract(&code, task->from);
    const uint8_t *begin = code.next;
    task->code = trace_compile(compiler, task->start, &code, falls_in);
    if (is_near && !falls_in) {
        jump_aim(task->from, task->code);
    }
    size_t bytes = (size_t)(code.next - begin);
    const origin *where = site_of(task->start->pc)->origin;
    where->unit->native->bytes += bytes;
    compiler->report.compiled_bytes += bytes;
    compiler->space.next = code.next;
    if (compiler->perf_map && bytes > 0) {
        name_for_perf(compiler->perf_map, begin, bytes, where);
    }
}

/* Aims the jumps in the open pages whose exits have code by now. Stubs are nearly in the order
 * of their jumps, and one that is missed here gets its own turn. */
static void patch_around(native_compiler *compiler, size_t index) {
    stub *stubs = compiler->space.records;
    size_t own = index;
    while (index > 0 && stubs[index - 1].from > compiler->space.opened) {
        index--;
    }
    for (; index < compiler->stub_count &&
           (index <= own || stubs[index].from <= compiler->space.opened_end);
         index++) {
        if (stubs[index].hits > 0 && space_is_open_at(&compiler->space, stubs[index].from)) {
            jump_aim(stubs[index].from, stubs[index].exit->code);
            stubs[index].hits = 0;
        }
    }
}

bool compiler_patch(native_compiler *compiler, size_t index) {
    uint64_t began = clock_now();
    if (!space_open_at(&compiler->space, compiler->space.records[index].from)) {
        return false;
    }
    patch_around(compiler, index);
    bool closed = space_close(&compiler->space);
    compiler->report.compile_ns += clock_now() - began;
    return closed;
}

const void *compiler_add_trace(native_compiler *compiler, const trace_start *start, jump from) {
    uint64_t began = clock_now();
    code_space *space = &compiler->space;
    job task = {compiler, start, from, NULL};
    if (!space_prepare_stubs(space, compiler->stub_count, compiler->routines.resolve) ||
        !space_open(space)) {
        return NULL;
    }
    bool compiled = escape_catch(&compiler->out_of_memory, compile, &task);
    if (compiled) {
        patch_around(compiler, compiler->stub_count);
    }
    bool closed = space_close(space);
    compiler->report.compile_ns += clock_now() - began;
    return compiled && closed ? task.code : NULL;
}
