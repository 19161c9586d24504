/* How C code raises an error. The fail functions jump to the nearest catcher, which is usually the
 * engine's; it hands an error object to the program's handler, or ends the run with a report. */
#ifndef INTERP_INSTANCE_FAILURE_H
#define INTERP_INSTANCE_FAILURE_H

#include "interp.h"

/* The slots of an error object. The kind is a fixnum, the message a string, the irritants a list.
 */
enum { ERROR_SLOT_KIND, ERROR_SLOT_MESSAGE, ERROR_SLOT_IRRITANTS, ERROR_SLOT_COUNT };

typedef enum error_kind {
    ERROR_GENERAL,
    ERROR_ARITY,
    ERROR_FILE,
    ERROR_READ,
    ERROR_MEMORY,
    ERROR_STACK
} error_kind;

#define FAIL_FORMAT(index) __attribute__((format(printf, index, (index) + 1), cold))

/* Messages begin with the name of the running primitive, if there is one: "car: ...". */
_Noreturn void fail(mdn_interp *interp, const char *format, ...) FAIL_FORMAT(2);

/* With one irritant, which a report writes after the message; VALUE_UNBOUND for none. */
_Noreturn void fail_with(mdn_interp *interp, error_kind kind, mdn_value irritant,
                         const char *format, ...) FAIL_FORMAT(4);

/* "car: expected a pair, got 5", where `expected` is "a pair". */
_Noreturn void fail_type(mdn_interp *interp, mdn_value actual, const char *expected);

/* `name` may be NULL. `maximum` may be PRIMITIVE_ANY. */
_Noreturn void fail_arity(mdn_interp *interp, const char *name, size_t minimum, size_t maximum,
                          size_t count);
_Noreturn void fail_not_procedure(mdn_interp *interp, mdn_value actual);
_Noreturn void fail_unbound(mdn_interp *interp, const char *name);
_Noreturn void fail_uninitialized(mdn_interp *interp, const char *name);

/* Raises an object that exists already, as `raise` does. */
_Noreturn void fail_raise(mdn_interp *interp, mdn_value object);

/* A Store call failed; the C allocator failed. */
_Noreturn void fail_store(mdn_interp *interp);
_Noreturn void fail_memory(mdn_interp *interp);

/* An error in program text. */
_Noreturn void fail_at(mdn_interp *interp, error_kind kind, source_span span, const char *message);

/* Not catchable once a handler has used up the reserve above the limit. */
_Noreturn void fail_stack_overflow(mdn_interp *interp, bool catchable);

/* These two end the run past all handlers. */
_Noreturn void fail_exit(mdn_interp *interp, int code);
_Noreturn void fail_interrupted(mdn_interp *interp);

/* The flag that long work watches, or NULL: an interrupt means nothing while no code runs. */
MDN_INLINE const atomic_bool *interp_interrupts(const mdn_interp *interp) {
    return interp->entries > 0 ? &interp->interrupted : NULL;
}

/* For loops in C that may run for long. */
MDN_INLINE void poll_interrupt(mdn_interp *interp) {
    if (MDN_UNLIKELY(atomic_load_explicit(&interp->interrupted, memory_order_relaxed)) &&
        interp->entries > 0) {
        fail_interrupted(interp);
    }
}

/* For all that lets a program repeat itself. Running out is an interrupt, so that it lasts. */
MDN_INLINE void spend_step(mdn_interp *interp) {
    if (MDN_UNLIKELY(interp->options.step_limit) && ++interp->steps > interp->options.step_limit) {
        atomic_store(&interp->interrupted, true);
        fail_interrupted(interp);
    }
}

MDN_INLINE bool is_out_of_steps(const mdn_interp *interp) {
    return interp->steps > interp->options.step_limit;
}

#define CONFINED_MESSAGE "not available in a confined interpreter"

/* For all that reaches files, environment variables or the command line. */
MDN_INLINE void fail_if_confined(mdn_interp *interp) {
    if (interp->options.confined) {
        fail_with(interp, ERROR_FILE, VALUE_UNBOUND, CONFINED_MESSAGE);
    }
}

/* Runs `body`. If it fails, puts the roots back as they were and returns false. */
bool failure_catch(mdn_interp *interp, void (*body)(mdn_interp *, void *), void *context);

/* An error object, with one irritant or, given VALUE_UNBOUND, none. May collect and raise. */
mdn_value failure_make_error(mdn_interp *interp, error_kind kind, const char *text, size_t length,
                             mdn_value irritant);

/* Passes the failure just caught on to the next catcher. */
_Noreturn void fail_again(mdn_interp *interp);

/* For an engine that has caught a failure. If the program has a handler that may see it, sets
 * `raiser` and `object`, and the engine calls the one with the other on top of the failed code.
 * Otherwise it writes the report, using the engine's backtrace, and returns false. May collect. */
bool failure_deliver(mdn_interp *interp, mdn_value *raiser, mdn_value *object);

typedef struct cleanup {
    struct cleanup *parent;
    mdn_interp *interp;
    void (*function)(void *);
    void *argument;
} cleanup;

MDN_INLINE void cleanup_run(cleanup *entry) {
    entry->interp->cleanups = entry->parent;
    entry->function(entry->argument);
}

/* Calls function(argument) when the enclosing block is left, by a failure too. */
#define DEFER(interp, name, function, argument)                                                    \
    cleanup name                                                                                   \
        __attribute__((cleanup(cleanup_run))) = {(interp)->cleanups, interp, function, argument};  \
    (interp)->cleanups = &(name)

#endif
