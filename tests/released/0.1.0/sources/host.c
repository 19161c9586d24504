/* A host of the interpreter: it registers a C function, evaluates source, calls a closure and gets
 * errors as values. Usage: host [COLLECTOR] */
#include <midden/interp.h>

#include <stdio.h>
#include <string.h>

/* (price quantity), at the unit price that `context` points to. */
static mdn_status price(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    int64_t quantity = 0;
    if (!mdn_interp_to_integer(frame->slots[0], &quantity) || quantity < 0 || quantity > 1000) {
        return mdn_interp_fail(interp, "price: the quantity must be from 0 to 1000");
    }
    mdn_interp_from_integer(quantity * *(const int64_t *)context, result);
    return MDN_OK;
}

static const char source[] = "(define (make-till)\n"
                             "  (let ((total 0))\n"
                             "    (lambda (quantity)\n"
                             "      (set! total (+ total (price quantity)))\n"
                             "      (list 'total total))))\n"
                             "(make-till)\n";

static void ring_up(mdn_interp *interp, const mdn_handle *till, int64_t quantity) {
    mdn_value argument;
    mdn_value result;
    mdn_interp_from_integer(quantity, &argument);
    if (mdn_interp_call(interp, till->value, &argument, 1, &result) == MDN_OK) {
        char text[64];
        mdn_interp_to_text(interp, result, text, sizeof text);
        puts(text);
    } else {
        const mdn_outcome *outcome = mdn_interp_outcome(interp);
        printf("error in line %zu: %s\n", outcome->line, outcome->message);
    }
}

static mdn_status run(mdn_store *store, mdn_interp *interp) {
    static int64_t unit_price = 7;
    mdn_value closure;
    if (mdn_interp_define(interp, "price", 1, price, &unit_price) != MDN_OK ||
        mdn_interp_run_source(interp, "till.scm", source, strlen(source), &closure) != MDN_OK) {
        fputs(mdn_interp_outcome(interp)->report, stderr);
        return mdn_interp_outcome(interp)->status;
    }

    /* Running code may move the closure; a handle keeps it alive and follows it. */
    mdn_handle *till = mdn_handle_create(store, closure);
    if (!till) {
        return MDN_ERROR_MEMORY;
    }
    ring_up(interp, till, 2);
    ring_up(interp, till, -1);
    ring_up(interp, till, 4);
    mdn_handle_destroy(store, till);
    return MDN_OK;
}

int main(int argc, char **argv) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = argc > 1 ? argv[1] : NULL;
    mdn_error error;
    mdn_store *store = mdn_store_create(&options, &error);
    mdn_interp *interp = store ? mdn_interp_create(store, NULL, &error) : NULL;
    if (interp) {
        error.status = run(store, interp);
        mdn_interp_destroy(interp);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    mdn_store_destroy(store);
    return (int)error.status;
}
