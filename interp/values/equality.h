/* eqv? and equal?. Neither collects. */
#ifndef INTERP_VALUES_EQUALITY_H
#define INTERP_VALUES_EQUALITY_H

#include "value.h"

struct mdn_interp;

/* Whether the value is a number that has no immediate form, so that eqv? must look inside it. */
MDN_INLINE bool is_boxed_number(mdn_value value) {
    return mdn_is_ref(value) && mdn_type(value) >= TYPE_FLONUM && mdn_type(value) <= TYPE_RATNUM;
}

bool values_eqv(mdn_value left, mdn_value right);

/* Ends on circular data, in nearly linear time. May raise when the data is large. */
bool values_equal(struct mdn_interp *interp, mdn_value left, mdn_value right);

#endif
