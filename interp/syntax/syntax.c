#include "syntax.h"

#include "interp/values/unicode.h"
#include "interp/values/value.h"

#include <stdio.h>

/* Names go about as C strings, so in them a NUL is spelled as an escape. */
static const char escaped_null[] = "\\x0;";

static const char *spell(char *spelling, const char *text, size_t length) {
    char *end = spelling;
    for (size_t index = 0; index < length; index++) {
        end = text[index] ? mempcpy(end, text + index, 1) : stpcpy(end, escaped_null);
    }
    return spelling;
}

identifier *syntax_intern(identifier_table *table, const char *text, size_t length) {
    bool has_null = memchr(text, 0, length) != NULL;
    size_t extra = sizeof(identifier) + (has_null ? length * strlen(escaped_null) + 1 : 0);
    mdn_value object = symbol_intern_unmeasured(table->store, &table->names, text, length, extra);
    if (!mdn_is_ref(object)) {
        escape_out_of_memory(table->escape);
    }
    identifier *name = symbol_extra(object);
    if (!name->plain) {
        const char *own_text = symbol_name_of(object)->text;
        *name = (identifier){has_null ? spell((char *)(name + 1), text, length) : own_text,
                             .plain = name, .object = object};
        name->length = strlen(name->text);
    }
    if (table->holder) {
        keeper_keep_once(table->holder, object, &name->kept_by);
    }
    return name;
}

syntax *syntax_make(memory_arena *arena, syntax_kind kind, source_span span) {
    syntax *made = ARENA_NEW(arena, syntax);
    made->kind = kind;
    made->span = span;
    return made;
}

syntax *syntax_of_identifier(memory_arena *arena, identifier *name, source_span span) {
    syntax *made = syntax_make(arena, SYNTAX_IDENTIFIER, span);
    made->identifier = name;
    return made;
}

syntax *syntax_of_immediate(memory_arena *arena, mdn_value value, source_span span) {
    mdn_value *place = ARENA_NEW(arena, mdn_value);
    *place = value;
    syntax *made = syntax_make(arena, SYNTAX_VALUE, span);
    made->value = place;
    return made;
}

syntax *syntax_of_text(memory_arena *arena, syntax_kind kind, const char *text, size_t length,
                       source_span span) {
    syntax *made = syntax_make(arena, kind, span);
    made->text = arena_copy(arena, text, length);
    made->count = (uint32_t)length;
    return made;
}

syntax *syntax_of_items(memory_arena *arena, syntax **items, size_t count, syntax *tail,
                        source_span span) {
    if (tail && count == 0) {
        return tail;
    }
    if (tail && tail->kind == SYNTAX_LIST && !tail->labelled) {
        syntax **joined = ARENA_ARRAY(arena, syntax *, count + tail->count);
        for (size_t index = 0; index < count + tail->count; index++) {
            joined[index] = index < count ? items[index] : tail->items[index - count];
        }
        items = joined;
        count += tail->count;
        tail = tail->tail;
    }
    syntax *made = syntax_make(arena, SYNTAX_LIST, span);
    made->items = items;
    made->count = (uint32_t)count;
    made->tail = tail;
    return made;
}

syntax *syntax_drop(memory_arena *arena, const syntax *list, size_t skipped) {
    source_span span = list->span;
    if (skipped < list->count && list->items[skipped]->span.source == span.source &&
        list->items[skipped]->span.start > span.start &&
        list->items[skipped]->span.start < span.end) {
        span.start = list->items[skipped]->span.start;
    }
    size_t count = list->count - skipped;
    return syntax_of_items(arena, count ? list->items + skipped : NULL, count, list->tail, span);
}

bool syntax_is_spelled(const syntax *form, const char *text) {
    return syntax_is_identifier(form) && strcmp(form->identifier->text, text) == 0;
}

/* Every list adds a character before its items, so the room bounds the recursion too. */
enum { DESCRIPTION_ROOM = 160 };

typedef struct description {
    char text[DESCRIPTION_ROOM + sizeof "..."];
    size_t length;
    bool cut;
} description;

static void append(description *out, const char *text) {
    for (size_t size; *text && !out->cut; text += size) {
        size = unicode_sequence_length(*text);
        out->cut = out->length + size > DESCRIPTION_ROOM;
        memcpy(out->text + out->length, out->cut ? "..." : text, out->cut ? 3 : size);
        out->length += out->cut ? 3 : size;
    }
}

static void describe_value(description *out, mdn_value value) {
    char text[32] = "#<object>";
    if (is_fixnum(value)) {
        (void)snprintf(text, sizeof text, "%ld", (long)to_fixnum(value));
    } else if (is_boolean(value)) {
        (void)snprintf(text, sizeof text, "#%c", is_true(value) ? 't' : 'f');
    } else if (is_character(value)) {
        char bytes[UNICODE_UTF8_MAX + 1] = "";
        const char *name = unicode_character_name(to_character(value));
        unicode_encode(to_character(value), bytes);
        (void)snprintf(text, sizeof text, "#\\%s", name ? name : bytes);
    }
    append(out, text);
}

static void describe(description *out, const syntax *form) {
    switch (form->kind) {
    case SYNTAX_IDENTIFIER:
        append(out, form->identifier->text);
        break;
    case SYNTAX_SYMBOL:
    case SYNTAX_NUMBER:
        append(out, form->text);
        break;
    case SYNTAX_STRING:
        append(out, "\"");
        append(out, form->text);
        append(out, "\"");
        break;
    case SYNTAX_VALUE:
        describe_value(out, *form->value);
        break;
    case SYNTAX_LIST:
    case SYNTAX_VECTOR:
        append(out, form->kind == SYNTAX_LIST ? "(" : "#(");
        for (size_t index = 0; index < form->count && !out->cut; index++) {
            append(out, index ? " " : "");
            describe(out, form->items[index]);
        }
        if (form->tail && !out->cut) {
            append(out, " . ");
            describe(out, form->tail);
        }
        append(out, ")");
        break;
    default:
        append(out, form->kind == SYNTAX_CYCLE ? "..." : "#u8(...)");
    }
}

const char *syntax_describe(memory_arena *arena, const syntax *form) {
    description *out = ARENA_NEW(arena, description);
    describe(out, form);
    return out->text;
}
