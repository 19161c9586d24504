#include "literal.h"

#include "interp/values/symbol.h"
#include "interp/values/unicode.h"

typedef struct value_conversion {
    front_end *front;
    word_map seen;
    syntax_list *with_origin; /* also the queue of the lists and vectors still to be filled */
} value_conversion;

static syntax *convert_string(memory_arena *arena, mdn_value string) {
    syntax *made = syntax_make(arena, SYNTAX_STRING, (source_span){0});
    char *text = arena_allocate(arena, string_length(string) * UNICODE_UTF8_MAX + 1);
    for (size_t index = 0; index < string_length(string); index++) {
        made->count +=
            (uint32_t)unicode_encode(string_characters(string)[index], text + made->count);
    }
    made->text = text;
    return made;
}

static syntax *convert(value_conversion *conversion, mdn_value value) {
    front_end *front = conversion->front;
    memory_arena *arena = &front->forms;
    source_span nowhere = {0};
    if (is_null(value)) {
        return syntax_make(arena, SYNTAX_LIST, nowhere);
    }
    if (has_type(value, TYPE_SYMBOL)) {
        const symbol_name *name = symbol_name_of(value);
        return syntax_of_identifier(
            arena, syntax_intern(&front->identifiers, name->text, name->length), nowhere);
    }
    if (!is_pair(value) && !has_type(value, TYPE_VECTOR) && !has_type(value, TYPE_STRING)) {
        syntax *made = syntax_make(arena, SYNTAX_VALUE, nowhere);
        made->value = literal_keep(front, arena, value);
        return made;
    }
    syntax *made = word_map_get(&conversion->seen, value.bits);
    if (!made) {
        made = has_type(value, TYPE_STRING)
                   ? convert_string(arena, value)
                   : syntax_make(arena, is_pair(value) ? SYNTAX_LIST : SYNTAX_VECTOR, nowhere);
        made->origin = arena_copy(arena, &value, sizeof value);
        word_map_put(&conversion->seen, arena, value.bits, made);
        ARENA_PUSH(arena, conversion->with_origin, made);
    }
    return made;
}

/* The number of pairs in a chain, or 0 if it is circular. */
static size_t count_pairs(mdn_value list) {
    size_t count = 0;
    for (mdn_value behind = list; is_pair(list);) {
        list = cdr(list);
        behind = ++count % 2 ? behind : cdr(behind);
        if (mdn_same(list, behind)) {
            return 0;
        }
    }
    return count;
}

static void fill(value_conversion *conversion, syntax *made) {
    mdn_value rest = *made->origin;
    bool is_list = made->kind == SYNTAX_LIST;
    size_t count = is_list ? count_pairs(rest) : mdn_slot_count(rest);
    if (is_list && count == 0) {
        made->kind = SYNTAX_CYCLE;
        return;
    }
    made->items = ARENA_ARRAY(&conversion->front->forms, syntax *, count);
    made->count = (uint32_t)count;
    for (size_t index = 0; index < count; index++) {
        made->items[index] = convert(conversion, is_list ? car(rest) : slot_of(rest, index));
        rest = is_list ? cdr(rest) : rest;
    }
    made->tail = is_list && !is_null(rest) ? convert(conversion, rest) : NULL;
    expand_spend(conversion->front, made);
}

syntax *literal_to_syntax(front_end *front, mdn_value value, syntax_list *with_origin) {
    value_conversion conversion = {.front = front, .with_origin = with_origin};
    syntax *made = convert(&conversion, value);
    for (size_t index = 0; index < with_origin->count; index++) {
        if (with_origin->items[index]->kind != SYNTAX_STRING) {
            fill(&conversion, with_origin->items[index]);
        }
    }
    return made;
}
