#include "report.h"

#include "builtins.h"
#include "engine.h"

#include <stdarg.h>
#include <stdio.h>

enum { CALLS_SHOWN = 16, LINE_CONTEXT = 80, IRRITANT_CAPACITY = 300 };

typedef struct writer {
    char *text;
    size_t capacity;
    size_t length;
} writer;

typedef struct call_line {
    const char *name;
    source_span span;
    size_t repeats;
} call_line;

typedef struct call_list {
    call_line lines[CALLS_SHOWN];
    size_t count;
    bool cut;
} call_list;

__attribute__((format(printf, 2, 3))) static void put(writer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out->text + out->length, out->capacity - out->length, format, arguments);
    va_end(arguments);
    out->length += strlen(out->text + out->length);
}

static void put_value(mdn_interp *interp, writer *out, mdn_value value, bool write) {
    char text[MESSAGE_CAPACITY];
    interp->builtins->describe(interp, value, write, text, write ? IRRITANT_CAPACITY : sizeof text);
    put(out, "%s%s", out->length > 0 ? " " : "", text);
}

static void write_message(mdn_interp *interp, failure *state) {
    mdn_value object = state->object->value;
    writer out = {state->message, sizeof state->message, 0};
    if (state->form != FAILURE_OBJECT) {
        out.length = strlen(state->message);
    } else if (has_type(object, TYPE_ERROR)) {
        put_value(interp, &out, slot_of(object, ERROR_SLOT_MESSAGE), false);
        mdn_value irritants = slot_of(object, ERROR_SLOT_IRRITANTS);
        for (; is_pair(irritants) && out.length + 1 < out.capacity; irritants = cdr(irritants)) {
            put_value(interp, &out, car(irritants), true);
        }
        return;
    } else {
        put(&out, "uncaught exception:");
    }
    if (!mdn_same(object, VALUE_UNBOUND)) {
        put_value(interp, &out, object, true);
    }
}

static bool collect_call(void *context, const char *name, source_span span) {
    call_list *calls = context;
    if (span.source && span.source->builtin) {
        return true;
    }
    if (calls->count > 0) {
        call_line *last = &calls->lines[calls->count - 1];
        if (last->name == name && last->span.source == span.source &&
            last->span.start == span.start) {
            last->repeats++;
            return true;
        }
    }
    calls->cut = calls->count == CALLS_SHOWN;
    if (!calls->cut) {
        calls->lines[calls->count++] = (call_line){name, span, 1};
    }
    return !calls->cut;
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* Shows the part of the line around the span's start, and a caret under it. */
static void put_source_line(writer *out, source_span span, source_location place) {
    const char *line_end = place.line_text + place.line_length;
    const char *caret = span.source->text + span.start;
    const char *start =
        caret - place.line_text > LINE_CONTEXT ? caret - LINE_CONTEXT : place.line_text;
    const char *end = line_end - caret > LINE_CONTEXT ? caret + LINE_CONTEXT : line_end;
    while (continues_character(*start)) {
        start++;
    }
    while (continues_character(*end)) {
        end++;
    }
    bool cut = start > place.line_text;
    put(out, "  %s%.*s%s\n  %s", cut ? "..." : "", (int)(end - start), start,
        end < line_end ? "..." : "", cut ? "   " : "");
    for (; start < caret; start++) {
        if (!continues_character(*start)) {
            put(out, "%c", *start == '\t' ? '\t' : ' ');
        }
    }
    put(out, "^\n");
}

static void put_backtrace(writer *out, const call_list *calls) {
    for (size_t index = 0; index < calls->count; index++) {
        const call_line *line = &calls->lines[index];
        put(out, line->name ? "  in %.100s" : "  at %s", line->name ? line->name : "top level");
        if (line->span.source) {
            source_location place = source_locate(line->span);
            put(out, " (%s:%zu:%zu)", line->span.source->name, place.line, place.column);
        }
        if (line->repeats > 1) {
            put(out, ", %zu times", line->repeats);
        }
        put(out, "\n");
    }
    if (calls->cut) {
        put(out, "  ... and older calls\n");
    }
}

/* Goes by the message, since the error may have passed through handlers as an object. */
static void put_advice(mdn_interp *interp, writer *out, source_span span) {
    const failure *state = interp->failure;
    size_t length = strlen(UNBOUND_MESSAGE);
    char advice[MESSAGE_CAPACITY] = "";
    if (strncmp(state->message, UNBOUND_MESSAGE, length) == 0) {
        state->advise(interp, state->message + length, span, advice, sizeof advice);
    }
    if (*advice) {
        put(out, "  %s\n", advice);
    }
}

void report_failure(mdn_interp *interp) {
    failure *state = interp->failure;
    if (state->form == FAILURE_REPORTED) {
        return;
    }
    state->raised->value = state->object->value;
    state->raised_is_object = state->form == FAILURE_OBJECT;
    state->raised_by_host = false;
    state->raised_length = state->raised_is_object ? 0 : strlen(state->message);
    write_message(interp, state);
    mdn_outcome *outcome = &state->outcome;
    *outcome =
        (mdn_outcome){.status = state->status, .message = state->message, .report = state->report};
    bool stopped = state->form == FAILURE_FATAL && atomic_load(&interp->interrupted);
    outcome->out_of_steps = stopped && is_out_of_steps(interp);
    outcome->interrupted = stopped && !outcome->out_of_steps;
    state->form = FAILURE_REPORTED;
    state->object->value = VALUE_UNBOUND;

    call_list calls = {.count = 0};
    interp->engine->backtrace(interp, collect_call, &calls);
    source_span span = state->span;
    for (size_t index = 0; !span.source && index < calls.count; index++) {
        span = calls.lines[index].span;
    }
    writer out = {state->report, sizeof state->report, 0};
    if (span.source) {
        source_location place = source_locate(span);
        outcome->file = span.source->name;
        outcome->line = place.line;
        outcome->column = place.column;
        put(&out, "%s:%zu:%zu: %s\n", outcome->file, place.line, place.column, state->message);
        put_source_line(&out, span, place);
    } else {
        put(&out, "%s\n", state->message);
    }
    put_advice(interp, &out, span);
    put_backtrace(&out, &calls);
}
