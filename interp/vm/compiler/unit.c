#include "unit.h"

#include "base/deep_stack.h"
#include "fallbacks.h"
#include "interp/vm/state/stack.h"
#include "passes.h"
#include "registry.h"

enum {
    /* A global that is defined anew this often is treated like one that is assigned. */
    REDEFINITIONS_MAX = 3
};

typedef struct job {
    vm_state *vm;
    unit *unit;
    core_node *tree;
    void (*work)(struct job *);
    keeper *owner;
    memory_arena scratch;
    mdn_value result;
    bool done;
} job;

static mdn_value lasting_primitive(vm_state *vm, const primitive *row) {
    return keep_for_good(vm->interp, primitive_create(vm->interp->store, row));
}

bool unit_initialize(vm_state *vm) {
    vm->permanent.escape = &vm->compiler_escape;
    vm->define = lasting_primitive(vm, &fallback_define);
    vm->nothing = lasting_primitive(vm, &fallback_nothing);
    vm->refuse = lasting_primitive(vm, &fallback_refuse);
    return mdn_is_ref(vm->refuse) && mdn_is_ref(vm->define) && mdn_is_ref(vm->nothing);
}

static void do_work(void *context) {
    job *task = context;
    task->work(task);
}

static void catch_work(void *context) {
    job *task = context;
    task->done = escape_catch(&task->vm->compiler_escape, do_work, task);
}

/* Runs the work with enough C stack to walk the tree. */
static mdn_value run(job task) {
    vm_state *vm = task.vm;
    vm->compiler_escape.interrupted = interp_interrupts(vm->interp);
    task.scratch.escape = task.owner->arena.escape = &vm->compiler_escape;
    size_t before = task.unit ? task.unit->memory.used : 0;
    deep_stack_call(task.tree->height, catch_work, &task);
    arena_clear(&task.scratch);
    if (task.unit && !task.unit->assumptions) {
        arena_clear(&task.unit->memory);
    }
    keeper_account(task.owner, task.unit ? task.unit->memory.used - before : 0);
    if (!task.done) {
        poll_interrupt(vm->interp);
        fail_memory(vm->interp);
    }
    return task.result;
}

static void generate_version(job *task) {
    instruction *code = generate_unit(task->vm, task->unit, &task->scratch);
    optimize_code(code, task->unit->stale, &task->scratch);
    drop_checks(code, &task->scratch);
    compute_liveness(code, &task->scratch);
    assemble_unit(task->vm, task->unit, code);
    task->unit->stale = false;
}

static void compile(job *task, procedure *owner, bool optimized) {
    vm_state *vm = task->vm;
    unit *code = task->unit = registry_add_unit(task->owner);
    code->optimized = optimized;
    code->tree = task->tree;
    code->procedure = owner;
    translate_unit(vm, code, &task->scratch);
    analyze_unit(code, &task->scratch);
    generate_version(task);
}

/* Points the procedure's closure and callers at the code of `code`, or at its stubs if NULL. */
static void link_procedure(vm_state *vm, procedure *target, unit *code) {
    target->unit = code;
    for (uint32_t index = 0; index < target->clause_count; index++) {
        procedure_clause *part = &target->clauses[index];
        part->entry = code ? code->functions.items[0]->clauses[index].address : part->stub;
        for (const known_call *call = part->callers; call; call = call->next) {
            if (call->place) {
                code_write(call->place, from_pointer(part->entry));
            }
        }
    }
    mdn_store_update(vm->interp->store, target->closure, 0, from_pointer(target->clauses[0].entry));
}

mdn_value unit_add_procedure(vm_state *vm, keeper *owner, core_node *lambda) {
    uint32_t count = core_clause_count(lambda);
    procedure *added = registry_add_procedure(owner, count);
    added->tree = lambda;
    added->closure = registry_closure(owner);
    for (uint32_t index = 0; index < count; index++) {
        const core_node *part = core_clause(lambda, index);
        entry_header *header = &added->clauses[index].header;
        *header = header_for(lambda->name, part->variable_count, part->has_rest);
        header->procedure = added;
        header->next_clause = index + 1 < count ? added->clauses[index + 1].stub : NULL;
        code_write(added->clauses[index].stub, from_pointer(vm->handlers.compile));
    }
    link_procedure(vm, added, NULL);
    lambda->backend = added;
    return added->closure;
}

static void invalidate(vm_state *vm, unit *code) {
    if (!code->blocks || code->stale || keeper_is_dead(code->keeper)) {
        return;
    }
    code->stale = true;
    if (code->native) {
        vm->native->discard(vm->native);
    }
    for (uint32_t index = 0; index < code->resume_count; index++) {
        if (code->resumes[index]) {
            code_write(code->resumes[index], from_pointer(vm->handlers.stale));
        }
    }
    if (code->procedure && code->procedure->unit == code) {
        link_procedure(vm, code->procedure, NULL);
    }
}

void unit_forget(mdn_interp *interp, global *target) {
    vm_state *vm = interp->engine_state;
    if (target->trust == TRUST_GIVEN) {
        target->trust = TRUST_BROKEN;
        vm->native->discard(vm->native);
    }
    assumption *relying = registry_take_assumptions(vm, target);
    if (relying && ++target->redefinitions == REDEFINITIONS_MAX) {
        target->assigned = true;
    }
    for (; relying; relying = relying->next) {
        relying->broken = true;
        invalidate(vm, relying->unit);
    }
}

/* Notes every set! of a global before any of the form can run. True if there is a lambda. */
static bool survey(mdn_interp *interp, const core_node *tree) {
    if (tree->kind == CORE_SET_GLOBAL) {
        tree->global->assigned = true;
        unit_forget(interp, tree->global);
    }
    bool has_lambda = tree->kind == CORE_LAMBDA;
    for (uint32_t index = 0; index < tree->child_count; index++) {
        has_lambda |= survey(interp, tree->children[index]);
    }
    return has_lambda;
}

static void prepare_form(job *task) {
    vm_state *vm = task->vm;
    core_node *tree = task->tree;
    bool has_lambda = survey(vm->interp, tree);
    if (has_lambda && task->owner->is_main && !keeper_make_lasting(task->owner)) {
        escape_out_of_memory(&vm->compiler_escape);
    }
    if (tree->kind == CORE_DEFINE && core_is_lambda(tree->children[0])) {
        /* The thunk is called at once, so the commonest form needs no code. */
        interp_define(vm->interp, tree->global,
                      unit_add_procedure(vm, task->owner, tree->children[0]));
        task->result = vm->nothing;
        return;
    }
    compile(task, NULL, has_lambda);
    task->result = task->unit->functions.items[0]->closure;
}

mdn_value unit_prepare(mdn_interp *interp, core_node *tree, keeper *owner) {
    return run(
        (job){.vm = interp->engine_state, .tree = tree, .work = prepare_form, .owner = owner});
}

static void compile_procedure(job *task) {
    procedure *target = task->tree->backend;
    compile(task, target, true);
    link_procedure(task->vm, target, task->unit);
}

const word *unit_compile_entry(vm_state *vm, const word *stub) {
    const procedure_clause *part = (const procedure_clause *)header_of(stub);
    stack_begin_call(vm, 0);
    /* Finalizers that ran on the way here may have called the procedure already. */
    if (!part->header.procedure->unit) {
        run((job){.vm = vm,
                  .tree = part->header.procedure->tree,
                  .work = compile_procedure,
                  .owner = part->header.procedure->keeper});
    }
    return part->entry;
}

const word *unit_resume(vm_state *vm, const word *address) {
    const site *place = site_before(address);
    unit *code = place->origin->unit;
    if (code->stale) {
        /* Should this fail, the frame is abandoned, and nothing in it is looked at. */
        stack_begin_call(vm, 0);
        run((job){.vm = vm,
                  .unit = code,
                  .tree = code->tree,
                  .work = generate_version,
                  .owner = code->keeper});
    }
    return code->resumes[place->resume];
}
