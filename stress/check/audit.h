/* Comparisons of the store with the shadow graph. Each ends the run if they disagree. */
#ifndef STRESS_CHECK_AUDIT_H
#define STRESS_CHECK_AUDIT_H

#include "stress/check/oracle.h"

/* Where a value was read: a slot of `holder`, or the root with this name and index. */
typedef struct audit_place {
    const shadow_object *holder;
    const char *root;
    size_t index;
} audit_place;

/* Fails with "PLACE should hold VALUE, but COMPLAINT". */
_Noreturn void audit_fail_at(oracle *self, audit_place place, shadow_value expected,
                             const char *complaint);

/* One value: the same immediate, or an object of the right type and size that has not died. */
void audit_value(oracle *self, twin value, audit_place place);
void audit_bytes(oracle *self, const shadow_object *object, mdn_value real);

/* Everything that is reachable, and the statistics. */
void audit_heap(oracle *self);

/* Also that nothing unreachable is left. */
void audit_after_full_collection(oracle *self);

/* Also that an allocation with these fields had reason to fail. */
void audit_refusal(oracle *self, mdn_shape shape, shadow_value first, shadow_value last);

/* That the spans add up to the heap, and if `settled` that their objects are the census. */
void audit_survey(oracle *self, bool settled);

/* That the process has not grown by far more than the heap and the check account for. */
void audit_resident_begin(oracle *self);
void audit_resident(oracle *self, size_t peak_heap_bytes);

/* The walk that these share. It takes the census, counting `first` and `last` as roots. If
 * `settled`, a full collection has just dealt with every weak reference. */
void audit_walk(oracle *self, shadow_value first, shadow_value last, bool settled);

#endif
