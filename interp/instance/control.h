/* Control, shared by the engines. dynamic-wind, handlers, guard, parameterize, eval and load are
 * written once, in the prelude's control.scm, over plain primitives and the four below. Multiple
 * values travel as one TYPE_VALUES object. Calling a TYPE_PARAMETER yields its slot 0. */
#ifndef INTERP_INSTANCE_CONTROL_H
#define INTERP_INSTANCE_CONTROL_H

#include "interp.h"

/* The primitives without a function. Each ends in a tail call, unless it says otherwise. */
typedef enum control_kind {
    CONTROL_APPLY,        /* (apply f argument ... list) */
    CONTROL_APPLY_VALUES, /* (%apply-values f v): f gets the slots of a TYPE_VALUES, or just v */
    CONTROL_CALL_CC,      /* (call-with-current-continuation f) */
    /* (%call/ec f): f gets a continuation that is called only while this call is active, so an
     * engine need not copy anything. It may treat this as call/cc. */
    CONTROL_CALL_EC
} control_kind;

/* Begins with the rows for control_kind, in order. */
extern const primitive control_primitives[];

MDN_INLINE control_kind control_kind_of(const primitive *row) {
    return (control_kind)(row - control_primitives);
}

/* The slots of a continuation; an engine may add more. To call one with a value (see
 * control_values): if its winders are the current ones, restore its handlers and return the value
 * to its frames. If not, tail-call (rewinder continuation value winders), which calls it again. */
enum { CONTINUATION_WINDERS, CONTINUATION_HANDLERS, CONTINUATION_FRAMES, CONTINUATION_SLOTS };

mdn_value control_rewinder(const mdn_interp *interp);

/* Drops the winders of a run that has ended early. No thunk runs, but parameters are put back. */
void control_abandon_winders(mdn_interp *interp);

/* What `values` returns for these arguments. May collect and raise. */
mdn_value control_values(mdn_interp *interp, mdn_value *arguments, size_t count);

#endif
