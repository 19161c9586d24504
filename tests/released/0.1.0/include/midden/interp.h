/* The interpreter: Scheme with BCFAE's forms, running on a Store.
 *
 * Running code may collect. Across such a call a host keeps values in handles; the arguments it
 * passes are kept alive for it. An interpreter is used by one thread at a time. */
#ifndef MDN_INTERP_H
#define MDN_INTERP_H

#include "store.h"

#ifdef MDN_CHECKED
#error "MDN_CHECKED is for hosts of the Store alone; use the stress and verify options instead"
#endif

MDN_BEGIN_DECLS

typedef struct mdn_interp mdn_interp;

typedef enum mdn_engine { MDN_ENGINE_VM, MDN_ENGINE_MODEL } mdn_engine;
typedef enum mdn_scoping { MDN_SCOPING_LEXICAL, MDN_SCOPING_DYNAMIC } mdn_scoping;
typedef enum mdn_strategy { MDN_BY_VALUE, MDN_BY_NAME, MDN_BY_NEED } mdn_strategy;

/* Start from mdn_interp_defaults(); zero means the default everywhere. */
typedef struct mdn_interp_options {
    size_t size;                     /* of this struct, so that it can grow */
    size_t stack_limit;              /* of the language's call stack; default 1 GiB */
    const char *const *command_line; /* ends in NULL; must outlive the interpreter */
    uint32_t print_values;           /* nonzero: write the value of each top-level expression */
    mdn_engine engine;
    mdn_scoping scope; /* any but the default selects the model engine, as does any strategy */
    mdn_strategy strategy;
} mdn_interp_options;

MDN_INLINE mdn_interp_options mdn_interp_defaults(void) {
    mdn_interp_options options = {sizeof(mdn_interp_options), 0,           NULL, 0, MDN_ENGINE_VM,
                                  MDN_SCOPING_LEXICAL,        MDN_BY_VALUE};
    return options;
}

/* Returns NULL on failure and says why in `error`. `options` and `error` may be NULL. The store
 * must outlive the interpreter. */
MDN_API mdn_interp *mdn_interp_create(mdn_store *store, const mdn_interp_options *options,
                                      mdn_error *error);
MDN_API void mdn_interp_destroy(mdn_interp *interp);

/* These three run code and store its value in `result`, which may be NULL. After a failure the
 * interpreter stays usable. The path "-" is standard input. */
MDN_API mdn_status mdn_interp_run_file(mdn_interp *interp, const char *path, mdn_value *result);
MDN_API mdn_status mdn_interp_run_source(mdn_interp *interp, const char *name, const char *text,
                                         size_t length, mdn_value *result);
MDN_API mdn_status mdn_interp_call(mdn_interp *interp, mdn_value procedure,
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
} mdn_outcome;

/* The result belongs to the interpreter and holds until it next runs code. */
MDN_API const mdn_outcome *mdn_interp_outcome(const mdn_interp *interp);

/* Makes the running code fail soon, past all of its handlers. Safe in a signal handler. */
MDN_API void mdn_interp_interrupt(mdn_interp *interp);

/* A procedure written in C. Its arguments are the slots of `frame`, which also serves as the roots
 * for its own allocations. It may run code. To fail, it returns mdn_interp_fail(...). */
typedef mdn_status mdn_function(mdn_interp *interp, mdn_frame *frame, void *context,
                                mdn_value *result);

/* Binds `name` to a C function of `arity` arguments, or of any number if that is negative. */
MDN_API mdn_status mdn_interp_define(mdn_interp *interp, const char *name, int arity,
                                     mdn_function *function, void *context);

/* Sets the message of the error that a C function raises by returning this call's result. */
MDN_API mdn_status mdn_interp_fail(mdn_interp *interp, const char *message);

/* The language's small integers, which have 62 bits. Others are not converted. */
MDN_API bool mdn_interp_from_integer(int64_t number, mdn_value *value);
MDN_API bool mdn_interp_to_integer(mdn_value value, int64_t *number);

/* Makes a string from UTF-8 text. It may collect; `roots` is as for mdn_store_malloc. */
MDN_API mdn_status mdn_interp_from_text(mdn_interp *interp, mdn_frame *roots, const char *text,
                                        mdn_value *value);

/* Puts what `display` would print into `buffer`, cut to fit and ending in NUL. */
MDN_API void mdn_interp_to_text(mdn_interp *interp, mdn_value value, char *buffer, size_t size);

/* Stores the names of the active procedures, newest first, and returns their number. The names
 * live as long as the interpreter. It leaves the heap alone, so a listener may call it. */
MDN_API size_t mdn_interp_backtrace(mdn_interp *interp, const char **names, size_t capacity);

/* What the language calls objects with this type tag, or NULL if the tag is not one of its own. */
MDN_API const char *mdn_interp_type_name(uint16_t type);

MDN_END_DECLS

#endif
