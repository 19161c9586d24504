/* eqv? and equal?. Neither collects. */
#ifndef INTERP_VALUES_EQUALITY_H
#define INTERP_VALUES_EQUALITY_H

#include "value.h"

#include <stdatomic.h>

/* Whether the value is a number that has no immediate form, so that eqv? must look inside it. */
MDN_INLINE bool is_boxed_number(mdn_value value) {
    return mdn_is_ref(value) && mdn_type(value) >= TYPE_FLONUM && mdn_type(value) <= TYPE_RATNUM;
}

bool values_eqv(mdn_value left, mdn_value right);

typedef enum verdict { DIFFERENT, SAME, UNDECIDED } verdict;

/* equal?. Ends on circular data, in nearly linear time. UNDECIDED if it was interrupted or ran out
 * of memory. */
verdict values_compare(mdn_value left, mdn_value right, const atomic_bool *interrupted);

#endif
