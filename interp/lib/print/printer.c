/* Prints values that have parts, with a stack of the objects that are still open. */
#include "printer.h"

#include "interp/lib/numbers/number.h"
#include "interp/values/record.h"
#include "labels.h"

enum { DRAIN_LENGTH = 8192 };

typedef struct open_object {
    mdn_value object;
    size_t slot;      /* the next to print */
    mdn_value fields; /* of a record: the names still to come */
} open_object;

typedef struct printing {
    byte_buffer *text;
    byte_buffer *stack;
    object_notes *labels;
    intptr_t label_count;
} printing;

/* Returns true if the object was printed before, so that its label now stands for it. */
static bool print_label(printing *state, mdn_value object) {
    uintptr_t note = notes_get(state->labels, object);
    if (note < LABEL_WANTED) {
        return false;
    }
    bool seen = note != LABEL_WANTED;
    if (!seen) {
        note = LABEL_FIRST + (uintptr_t)state->label_count++;
        notes_put(state->labels, object, note);
    }
    buffer_append_byte(state->text, '#');
    number_format(state->text, from_fixnum((intptr_t)note - LABEL_FIRST), 10);
    buffer_append_byte(state->text, seen ? '#' : '=');
    return seen;
}

static void print_opening(printing *state, mdn_value object) {
    open_object opened = {object, 0, VALUE_NULL};
    switch (mdn_type(object)) {
    case TYPE_PAIR:
        buffer_append_byte(state->text, '(');
        break;
    case TYPE_VECTOR:
        buffer_append_text(state->text, "#(");
        break;
    case TYPE_BOX:
        buffer_append_text(state->text, "#<box");
        break;
    case TYPE_VALUES:
        buffer_append_text(state->text, "#<values");
        break;
    case TYPE_ERROR:
        buffer_append_text(state->text, "#<error");
        opened.slot = ERROR_SLOT_MESSAGE;
        break;
    default:
        printer_open_record(state->text, slot_of(object, 0));
        opened = (open_object){object, 1, slot_of(slot_of(object, 0), RECORD_TYPE_FIELDS)};
    }
    buffer_append(state->stack, &opened, sizeof opened);
}

/* Each of these two prints what comes before the next part and yields it, or closes the object. */

static bool next_in_list(printing *state, open_object *list, mdn_value *part) {
    mdn_value rest = cdr(list->object);
    if (list->slot == 0) {
        list->slot = 1;
        *part = car(list->object);
    } else if (list->slot == 2 || is_null(rest)) {
        buffer_append_byte(state->text, ')');
        return false;
    } else if (is_pair(rest) && notes_get(state->labels, rest) < LABEL_WANTED) {
        buffer_append_byte(state->text, ' ');
        list->object = rest;
        *part = car(rest);
    } else {
        buffer_append_text(state->text, " . ");
        list->slot = 2;
        *part = rest;
    }
    return true;
}

static bool next_in_slots(printing *state, open_object *open, mdn_value *part) {
    bool is_vector = mdn_type(open->object) == TYPE_VECTOR;
    if (open->slot == labels_part_count(open->object)) {
        buffer_append_byte(state->text, is_vector ? ')' : '>');
        return false;
    }
    if (!is_vector || open->slot > 0) {
        buffer_append_byte(state->text, ' ');
    }
    if (is_pair(open->fields)) {
        printer_print_atom(state->text, car(open->fields), false);
        buffer_append_text(state->text, ": ");
        open->fields = cdr(open->fields);
    }
    *part = slot_of(open->object, open->slot++);
    return true;
}

static bool next_part(printing *state, mdn_value *part) {
    for (; state->stack->length > 0; state->stack->length -= sizeof(open_object)) {
        open_object *top = buffer_top(state->stack, sizeof *top);
        if (is_pair(top->object) ? next_in_list(state, top, part)
                                 : next_in_slots(state, top, part)) {
            return true;
        }
    }
    return false;
}

void printer_print(const print_job *job, mdn_value value) {
    byte_buffer *text = job->text;
    bool write = job->style != PRINT_DISPLAY;
    if (labels_part_count(value) == 0) {
        printer_print_atom(text, value, write);
        return;
    }
    BUFFER(text->interp, stack);
    NOTES(text->interp, labels);
    if (job->style != PRINT_WRITE_SIMPLE) {
        labels_choose(&labels, value, job->style == PRINT_WRITE_SHARED, job->limit);
    }
    printing state = {text, &stack, &labels, 0};
    do {
        if (labels_part_count(value) == 0) {
            printer_print_atom(text, value, write);
        } else if (!print_label(&state, value)) {
            print_opening(&state, value);
        }
        if (text->length >= DRAIN_LENGTH && job->drain) {
            poll_interrupt(text->interp);
            job->drain(text, job->context);
        }
    } while (text->length <= job->limit && next_part(&state, &value));
}
