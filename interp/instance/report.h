/* The failure in flight, and the outcome that the host sees if the program does not handle it. */
#ifndef INTERP_INSTANCE_REPORT_H
#define INTERP_INSTANCE_REPORT_H

#include "failure.h"

typedef enum failure_form {
    FAILURE_MESSAGE, /* an error object is made of it only if a handler will see it */
    FAILURE_OBJECT,
    FAILURE_FATAL,   /* a message that no handler may see */
    FAILURE_REPORTED /* the outcome is written already */
} failure_form;

#define UNBOUND_MESSAGE "unbound variable: "

enum { MESSAGE_CAPACITY = 1024, REPORT_CAPACITY = 8192 };

/* The buffers are of fixed size, so that reporting needs no memory. */
typedef struct failure {
    failure_form form;
    error_kind kind;
    mdn_status status;
    source_span span;        /* without a source, the backtrace gives the place */
    mdn_handle *object;      /* what was raised, or the irritant, or VALUE_UNBOUND */
    mdn_handle *reserve;     /* heap held back for a handler of out of memory, or MDN_NONE */
    size_t reserve_requests; /* since there last was one */
    mdn_value
        out_of_memory; /* a lasting error object, for when there is no room for a better one */
    mdn_outcome outcome;
    /* What the outcome was written from: the object, or else the irritant or VALUE_UNBOUND, which
     * follows the first `raised_length` bytes of the message. */
    mdn_handle *raised;
    bool raised_is_object;
    bool raised_by_host;
    size_t raised_length;
    /* Puts what might help with an unbound name into `text`. */
    void (*advise)(mdn_interp *interp, const char *name, source_span span, char *text, size_t size);
    char message[MESSAGE_CAPACITY];
    char report[REPORT_CAPACITY];
} failure;

/* Sets interp->failure; false when out of memory. */
bool failure_create(mdn_interp *interp);
void failure_destroy(mdn_interp *interp);

/* Tries to have heap in reserve for the handler just installed. May collect. */
void failure_reserve(mdn_interp *interp);

/* Writes the outcome for the failure in flight, unless that is done. Leaves the heap alone. */
void report_failure(mdn_interp *interp);

MDN_INLINE void report_success(mdn_interp *interp) {
    interp->failure->outcome = (mdn_outcome){.status = MDN_OK, .message = "", .report = ""};
    interp->failure->raised->value = VALUE_UNBOUND;
}

#endif
