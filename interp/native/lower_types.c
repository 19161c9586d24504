/* Tests and guards for types. */
#include "interp/values/global.h"
#include "lower.h"

condition lower_type_condition(trace *self, reg value, known_type type, jump *not_object) {
    assembler *code = self->code;
    *not_object = NULL;
    if (type == FIXNUM_TYPE) {
        put(code, TEST, in(value), number(3));
    } else if (type == SMALL_FLOAT_TYPE) {
        put(code, ADDRESS, in(SCRATCH), at(value, -TAG_FLOAT));
        put(code, TEST, in(SCRATCH), number(7));
    } else if (type_is_immediate(type)) {
        put(code, COMPARE, narrow(1, in(value)),
            number(type == CHARACTER_TYPE ? TAG_CHARACTER : TAG_CONSTANT));
    } else {
        put(code, TEST, in(value), number(1));
        *not_object = put_jump(code, EQUAL, NULL);
        put(code, COMPARE, header_part(value, MDN_HEADER_TYPE_SHIFT), number(type));
    }
    return EQUAL;
}

void lower_guard_register(trace *self, reg value, known_type type) {
    jump not_object;
    condition holds = lower_type_condition(self, value, type, &not_object);
    side_exit *exit = trace_leave_if(self, opposite(holds));
    if (not_object) {
        trace_link(self, not_object, exit);
    }
}

void lower_guard(trace *self, binding *value, known_type type) {
    if (!type_implies(value->type, type)) {
        lower_guard_register(self, registers_load(&self->machine, value, NO_REG), type);
        registers_learn(&self->machine, value, type);
    }
}

reg lower_guarded(trace *self, binding *value, known_type type) {
    lower_guard(self, value, type);
    return registers_load(&self->machine, value, NO_REG);
}

bool lower_trust(mdn_value variable) {
    global *target = (global *)mdn_header(variable);
    if (target->assigned || target->trust == TRUST_BROKEN ||
        mdn_same(target->value, VALUE_UNBOUND)) {
        return false;
    }
    target->trust = TRUST_GIVEN;
    return true;
}

known_type lower_record_type(trace *self, const binding *type) {
    native_compiler *compiler = self->compiler;
    if (type->place != AT_SLOT_OF_CONSTANT || !lower_trust(type->constant)) {
        return TYPE_RECORD;
    }
    size_t index = 0;
    while (index < compiler->record_type_count &&
           !mdn_same(compiler->record_types[index], type->constant)) {
        index++;
    }
    if (index == RECORD_TYPES_MAX) {
        return TYPE_RECORD;
    }
    compiler->record_types[index] = type->constant;
    compiler->record_type_count += index == compiler->record_type_count;
    return (known_type)(FIRST_RECORD_TYPE + index);
}

void lower_compare_record(trace *self, reg record, const binding *type) {
    registers_copy(&self->machine, in(SCRATCH), type);
    put(self->code, COMPARE, slot_at(record, 0), in(SCRATCH));
}
