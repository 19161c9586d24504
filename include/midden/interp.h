/* The interpreter: Scheme with BCFAE's forms, running on a Store.
 *
 * A call that takes `roots` may collect, and so may any that runs code. Across it a host keeps
 * values in those frames or in handles; the arguments that it passes are kept alive for it. A call
 * that returns anything but MDN_OK says why in mdn_interp_outcome. An interpreter is used by one
 * thread at a time. */
#ifndef MDN_INTERP_H
#define MDN_INTERP_H

#include "interp_values.h"

MDN_BEGIN_DECLS

typedef enum mdn_engine { MDN_ENGINE_VM, MDN_ENGINE_MODEL } mdn_engine;
typedef enum mdn_scoping { MDN_SCOPING_LEXICAL, MDN_SCOPING_DYNAMIC } mdn_scoping;
typedef enum mdn_strategy { MDN_BY_VALUE, MDN_BY_NAME, MDN_BY_NEED } mdn_strategy;

/* When the VM's code is compiled to the processor's: once it is hot, never, or at its first call.
 */
typedef enum mdn_jit { MDN_JIT_ON, MDN_JIT_OFF, MDN_JIT_EAGER } mdn_jit;

/* Start from mdn_interp_defaults(); zero means the default everywhere. */
typedef struct mdn_interp_options {
    size_t size;                     /* of this struct, so that it can grow */
    size_t stack_limit;              /* of the language's call stack; default 1 GiB */
    const char *const *command_line; /* ends in NULL; must outlive the interpreter */
    uint32_t print_values;           /* nonzero: write the value of each top-level expression */
    mdn_engine engine;
    mdn_scoping scope; /* any but the default selects the model engine, as does any strategy */
    mdn_strategy strategy;
    /* Nonzero: each run or call from the host may take this many steps, and then fails past all its
     * handlers. A step is a call of a procedure that is written in the language, so each turn of a
     * loop is one. */
    uint64_t step_limit;
    /* Nonzero: programs cannot reach files, environment variables or the command line. */
    uint64_t confined;
    mdn_jit jit;
    uint32_t perf_map; /* nonzero: name native code in /tmp/perf-PID.map, for `perf report` */
} mdn_interp_options;

MDN_INLINE mdn_interp_options mdn_interp_defaults(void) {
    mdn_interp_options options = {sizeof(mdn_interp_options),
                                  0,
                                  NULL,
                                  0,
                                  MDN_ENGINE_VM,
                                  MDN_SCOPING_LEXICAL,
                                  MDN_BY_VALUE,
                                  0,
                                  0,
                                  MDN_JIT_ON,
                                  0};
    return options;
}

/* Returns NULL on failure and says why in `error`. `options` and `error` may be NULL. The store
 * must outlive the interpreter. */
MDN_API mdn_interp *mdn_interp_create(mdn_store *store, const mdn_interp_options *options,
                                      mdn_error *error);
MDN_API void mdn_interp_destroy(mdn_interp *interp);

/* These four run code and store its value in `result`, which may be NULL. After a failure the
 * interpreter stays usable. The path "-" is standard input. */
MDN_API mdn_status mdn_interp_run_file(mdn_interp *interp, const char *path, mdn_value *result);
MDN_API mdn_status mdn_interp_run_source(mdn_interp *interp, const char *name, const char *text,
                                         size_t length, mdn_value *result);
MDN_API mdn_status mdn_interp_call(mdn_interp *interp, mdn_value procedure,
                                   const mdn_value *arguments, size_t count, mdn_value *result);
MDN_API mdn_status mdn_interp_apply(mdn_interp *interp, mdn_frame *roots, mdn_value procedure,
                                    const mdn_value *arguments, size_t count, mdn_value *result);

/* How the latest run or call ended. `exit` ends it with MDN_OK and an unspecified value. */
typedef struct mdn_outcome {
    mdn_status status;
    bool exited;
    bool interrupted;
    int exit_code;       /* if it exited */
    const char *message; /* empty on success */
    const char *file;    /* NULL if the error has no place */
    size_t line;
    size_t column;
    const char *report; /* place and message, the source line with a caret, and the backtrace */
    bool out_of_steps;
    uint64_t steps; /* that it took; 0 without a step limit */
} mdn_outcome;

/* The result belongs to the interpreter and holds until it next runs code or a call fails. */
MDN_API const mdn_outcome *mdn_interp_outcome(const mdn_interp *interp);

/* Makes the running code fail soon, past all of its handlers. Safe in a signal handler. */
MDN_API void mdn_interp_interrupt(mdn_interp *interp);

/* Changes the step limit of an interpreter that was made with one. */
MDN_API mdn_status mdn_interp_limit_steps(mdn_interp *interp, uint64_t steps);

/* What the latest failure raised. One that raised nothing, such as an interrupt, yields an error
 * object with its message. */
MDN_API mdn_status mdn_interp_raised(mdn_interp *interp, mdn_frame *roots, mdn_value *object);

/* Top-level variables. Setting one defines it if need be, and never collects. Getting one that has
 * no value is MDN_ERROR_PROGRAM. */
MDN_API mdn_status mdn_interp_get_global(mdn_interp *interp, mdn_frame *roots, const char *name,
                                         mdn_value *value);
MDN_API mdn_status mdn_interp_set_global(mdn_interp *interp, const char *name, mdn_value value);

/* Like mdn_interp_set_global, in a library that programs import. `library` is its name as they
 * write it: "(app canvas)". */
MDN_API mdn_status mdn_interp_export(mdn_interp *interp, const char *library, const char *name,
                                     mdn_value value);

/* A procedure written in C. Its arguments are the slots of `frame`, which also serves as the roots
 * for its own allocations; `*result` is a root too. It may run code. To fail, it returns the status
 * of any call that failed, such as one of the three below. */
typedef mdn_status mdn_function(mdn_interp *interp, mdn_frame *frame, void *context,
                                mdn_value *result);

/* Raise an error with this message; one that says "expected WHAT, got VALUE"; and any object. */
MDN_API mdn_status mdn_interp_fail(mdn_interp *interp, const char *message);
MDN_API mdn_status mdn_interp_expected(mdn_interp *interp, const char *what, mdn_value value);
MDN_API mdn_status mdn_interp_raise(mdn_interp *interp, mdn_value object);

/* A procedure of `arity` arguments, or of any number if that is negative. The name is copied, and
 * begins the messages of its errors. */
MDN_API mdn_status mdn_interp_from_function(mdn_interp *interp, mdn_frame *roots, const char *name,
                                            int arity, mdn_function *function, void *context,
                                            mdn_value *value);

/* Makes such a procedure, which is never freed, and sets the global `name`. Never collects. */
MDN_API mdn_status mdn_interp_define(mdn_interp *interp, const char *name, int arity,
                                     mdn_function *function, void *context);

/* A writer takes UTF-8 text as the program writes it, and returns false if it cannot. A reader
 * returns how many bytes it has put into `buffer`, 0 at the end, or -1 on failure. Either may set
 * errno, and neither may use the interpreter or its store. */
typedef bool mdn_writer(void *context, const char *bytes, size_t length);
typedef ptrdiff_t mdn_reader(void *context, char *buffer, size_t size);

/* Each opens a standard port afresh, on a callback or, given NULL, on the process's own stream. */
MDN_API void mdn_interp_set_input(mdn_interp *interp, mdn_reader *reader, void *context);
MDN_API void mdn_interp_set_output(mdn_interp *interp, mdn_writer *writer, void *context);
MDN_API void mdn_interp_set_error_output(mdn_interp *interp, mdn_writer *writer, void *context);

/* Stores the names of the active procedures, newest first, and returns their number. The names
 * live as long as the interpreter. It leaves the heap alone, so a listener may call it. */
MDN_API size_t mdn_interp_backtrace(mdn_interp *interp, const char **names, size_t capacity);

typedef struct mdn_native_report {
    const char *absence;     /* why no native code is made, or NULL */
    uint64_t code_bytes;     /* held now */
    uint64_t compiled_bytes; /* made in all */
    uint64_t compile_ns;
} mdn_native_report;

/* What has become of the option `jit`. It holds until the next call of this function. */
MDN_API const mdn_native_report *mdn_interp_native(mdn_interp *interp);

MDN_END_DECLS

#endif
