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
    bool *keep;
    memory_arena scratch;
    mdn_value result;
    bool done;
} job;

bool unit_initialize(vm_state *vm) {
    vm->permanent.escape = &vm->out_of_memory;
    vm->define = primitive_create(vm->interp->store, &fallback_define);
    vm->nothing = primitive_create(vm->interp->store, &fallback_nothing);
    vm->refuse = primitive_create(vm->interp->store, &fallback_refuse);
    return mdn_is_ref(vm->refuse) && mdn_is_ref(vm->define) && mdn_is_ref(vm->nothing);
}

static void do_work(void *context) {
    job *task = context;
    task->work(task);
}

static void catch_work(void *context) {
    job *task = context;
    task->done = escape_catch(&task->vm->out_of_memory, do_work, task);
}

/* Runs the work with enough C stack to walk the tree. */
static mdn_value run(job task) {
    vm_state *vm = task.vm;
    task.scratch.escape = &vm->out_of_memory;
    deep_stack_call(task.tree->height, catch_work, &task);
    arena_clear(&task.scratch);
    if (task.unit && !task.unit->assumes) {
        arena_clear(&task.unit->memory);
    }
    if (!task.done) {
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
    unit *code = task->unit = registry_add(vm, optimized);
    code->tree = task->tree;
    code->procedure = owner;
    translate_unit(vm, code, &task->scratch);
    analyze_unit(code, &task->scratch);
    generate_version(task);
}

assumption *unit_assume(vm_state *vm, unit *code, global *target) {
    if (target->builtin) {
        return NULL;
    }
    if (!target->assumptions || target->assumptions->unit != code) {
        assumption *added = ARENA_NEW(&vm->permanent, assumption);
        *added = (assumption){code, target->assumptions, false};
        target->assumptions = added;
    }
    code->assumes = true;
    return target->assumptions;
}

/* Points the procedure's closure and callers at the code of `code`, or at its stubs if NULL. */
static void link_procedure(vm_state *vm, procedure *target, unit *code) {
    target->unit = code;
    for (uint32_t index = 0; index < target->clause_count; index++) {
        procedure_clause *part = &target->clauses[index];
        part->entry = code ? code->functions.items[0]->clauses[index].address : part->stub;
        for (size_t caller = 0; caller < part->callers.count; caller++) {
            if (part->callers.items[caller]) {
                code_write(part->callers.items[caller], from_pointer(part->entry));
            }
        }
    }
    mdn_store_update(vm->interp->store, target->closure, 0, from_pointer(target->clauses[0].entry));
}

mdn_value unit_add_procedure(vm_state *vm, core_node *lambda) {
    uint32_t count = core_clause_count(lambda);
    procedure *added =
        arena_allocate(&vm->permanent, sizeof *added + count * sizeof(procedure_clause));
    added->tree = lambda;
    added->closure = registry_closure(vm);
    added->clause_count = count;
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
    if (!code->blocks || code->stale) {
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
    if (target->trust == TRUST_GIVEN) {
        vm_state *vm = interp->engine_state;
        target->trust = TRUST_BROKEN;
        vm->native->discard(vm->native);
    }
    if (target->assumptions && ++target->redefinitions == REDEFINITIONS_MAX) {
        target->assigned = true;
    }
    for (; target->assumptions; target->assumptions = target->assumptions->next) {
        target->assumptions->broken = true;
        invalidate(interp->engine_state, target->assumptions->unit);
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
    *task->keep = has_lambda;
    if (tree->kind == CORE_DEFINE && core_is_lambda(tree->children[0])) {
        /* The thunk is called at once, so the commonest form needs no code. */
        interp_define(vm->interp, tree->global, unit_add_procedure(vm, tree->children[0]));
        task->result = vm->nothing;
        return;
    }
    compile(task, NULL, has_lambda);
    task->result = task->unit->thunk = task->unit->functions.items[0]->closure;
}

mdn_value unit_prepare(mdn_interp *interp, core_node *tree, bool *keep) {
    registry_sweep(interp->engine_state);
    return run((job){.vm = interp->engine_state, .tree = tree, .work = prepare_form, .keep = keep});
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
        run((job){.vm = vm, .tree = part->header.procedure->tree, .work = compile_procedure});
    }
    return part->entry;
}

const word *unit_resume(vm_state *vm, const word *address) {
    const site *place = site_before(address);
    unit *code = place->origin->unit;
    if (code->stale) {
        /* Should this fail, the frame is abandoned, and nothing in it is looked at. */
        stack_begin_call(vm, 0);
        run((job){.vm = vm, .unit = code, .tree = code->tree, .work = generate_version});
    }
    return code->resumes[place->resume];
}
