/* Turns the current instruction of a trace into machine code. Those that yield a place in the
 * bytecode yield the instruction to compile next, or NULL if the trace has ended. */
#ifndef INTERP_NATIVE_LOWER_H
#define INTERP_NATIVE_LOWER_H

#include "trace.h"

/* lower_control.c */
const word *lower_control(trace *self);

/* Calls the primitive that the instruction stands for. */
const word *lower_generic(trace *self);

/* lower_data.c */
const word *lower_data(trace *self);

/* Follows a path such as "ad" from its last letter to its first. */
const word *lower_path(trace *self, const char *path, size_t length);
const word *lower_length(trace *self, value_type type);

/* lower_memory.c */
const word *lower_object(trace *self, value_type type, binding *const *fields, size_t count);
const word *lower_filled_vector(trace *self, binding *fill);

/* Replaces `count` registers from `first` with a list of them, in the first. */
void lower_list(trace *self, uint32_t first, uint32_t count);
const word *lower_boxed_float(trace *self, reg plain);

/* The slot's base register holds the object. */
void lower_write(trace *self, location slot, binding *value);
void lower_barrier(trace *self, const side_exit *exit);

/* lower_types.c */

/* The condition for having the type. For an object's, `not_object` gets a jump to be aimed. */
condition lower_type_condition(trace *self, reg value, known_type type, jump *not_object);
void lower_guard_register(trace *self, reg value, known_type type);

/* Goes on only if the value has the type. The second also yields its register. */
void lower_guard(trace *self, binding *value, known_type type);
reg lower_guarded(trace *self, binding *value, known_type type);

/* True if the global's value may be built into the code. */
bool lower_trust(mdn_value variable);

/* What is known of a record once its type is found to be this operand. */
known_type lower_record_type(trace *self, const binding *type);

/* Compares a record's type with an operand, which is loaded or a global. */
void lower_compare_record(trace *self, reg record, const binding *type);

/* lower_arithmetic.c */
const word *lower_arithmetic(trace *self);
const word *lower_sum(trace *self, operation kind);
const word *lower_to_float(trace *self);

/* Compares two numbers. False if that is left to the primitive. */
bool lower_order(trace *self, condition *relation);

/* lower_test.c */
const word *lower_test(trace *self);

/* Ends a test that holds under this condition. */
const word *lower_decision(trace *self, condition holds);
const word *lower_type_test(trace *self, known_type type);
const word *lower_identity_test(trace *self, binding *left, binding *right);
const word *lower_fixnum_chain(trace *self, condition relation);
const word *lower_procedure_test(trace *self);
const word *lower_character_order(trace *self, condition relation);

/* lower_primitive.c */

/* For a primitive whose arguments are the `count` registers from `first`. */
bool lower_can_inline(const trace *self, const primitive *row, uint64_t first, size_t count);
const word *lower_primitive(trace *self, const primitive *row, uint64_t first, size_t count);

#endif
