#include "reader.h"

#include "interp/values/value.h"

#include <stdio.h>

/* A datum that has begun and not yet ended. */
typedef struct unfinished {
    token opener;
    size_t first_item; /* its items so far are the reader's from here on */
    size_t dot;        /* the index of the item after the dot, or 0 */
    syntax *cycle;     /* of a label: what stands for it inside its own datum */
} unfinished;

typedef struct reader_state {
    lexer_state *lexer;
    escape_route *escape;
    ARENA_LIST(unfinished) open;
    syntax_list items;
    word_map labels;
} reader_state;

static bool is_bracket(token_kind kind) {
    return kind == TOKEN_OPEN || kind == TOKEN_OPEN_VECTOR || kind == TOKEN_OPEN_BYTEVECTOR;
}

static int closing_of(char bracket) {
    return bracket == '(' ? ')' : bracket == '[' ? ']' : '}';
}

static unfinished *innermost(const reader_state *reader) {
    return reader->open.count ? &reader->open.items[reader->open.count - 1] : NULL;
}

static source_span joined(source_span first, source_span last) {
    return (source_span){first.source, first.start, last.end};
}

static bool is_abbreviation(const unfinished *open, const char *start) {
    if (open->opener.kind != TOKEN_ABBREVIATION) {
        return false;
    }
    const syntax *name = open->opener.atom;
    return strncmp(syntax_is_identifier(name) ? name->identifier->text : name->text, start,
                   strlen(start)) == 0;
}

/* A #hash or #rx becomes a call, so a quote before it is dropped and one around it is refused. */
static void leave_quotation(reader_state *reader, token constructor) {
    reader->open.count -= reader->open.count && is_abbreviation(innermost(reader), "qu");
    for (size_t index = reader->open.count; index-- > 0;) {
        const unfinished *open = &reader->open.items[index];
        if (is_abbreviation(open, "unquote")) {
            return;
        }
        if (is_abbreviation(open, "qu") || open->opener.kind == TOKEN_CONSTRUCTOR ||
            open->opener.kind == TOKEN_OPEN_VECTOR) {
            escape_raise(reader->escape, constructor.span,
                         "Midden cannot read this inside other data: build them with list or hash");
        }
    }
}

static void begin(reader_state *reader, token opener) {
    lexer_state *lexer = reader->lexer;
    if (lexer->source && reader->open.count >= FRONT_NESTING_LIMIT) {
        escape_raise(reader->escape, opener.span, "nesting is deeper than the limit of %d levels",
                     FRONT_NESTING_LIMIT);
    }
    if (opener.kind == TOKEN_CONSTRUCTOR) {
        leave_quotation(reader, opener);
    }
    unfinished begun = {.opener = opener, .first_item = reader->items.count};
    if (opener.kind == TOKEN_LABEL) {
        begun.cycle = syntax_make(lexer->arena, SYNTAX_CYCLE, opener.span);
        word_map_put(&reader->labels, lexer->scratch, opener.label, begun.cycle);
    }
    ARENA_PUSH(lexer->scratch, &reader->open, begun);
}

static syntax *make_bytevector(reader_state *reader, syntax **items, size_t count,
                               source_span span) {
    uint8_t *bytes = arena_allocate(reader->lexer->arena, count);
    for (size_t index = 0; index < count; index++) {
        const syntax *item = items[index];
        if (item->kind != SYNTAX_VALUE || !is_fixnum(*item->value) ||
            (uintptr_t)to_fixnum(*item->value) > UINT8_MAX) {
            escape_raise(reader->escape, item->span,
                         "a bytevector holds only exact integers from 0 to 255");
        }
        bytes[index] = (uint8_t)to_fixnum(*item->value);
    }
    syntax *made = syntax_make(reader->lexer->arena, SYNTAX_BYTEVECTOR, span);
    made->text = (const char *)bytes;
    made->count = (uint32_t)count;
    return made;
}

static void check_closer(const reader_state *reader, const unfinished *list, token closer) {
    if (!is_bracket(list->opener.kind)) {
        escape_raise(reader->escape, closer.span, "expected a datum before this %c",
                     closer.bracket);
    }
    char opener = list->opener.bracket;
    if (closer.bracket != closing_of(opener)) {
        char place[64] = "";
        if (closer.span.source) {
            source_location location = source_locate(list->opener.span);
            (void)snprintf(place, sizeof place, " at line %zu, column %zu", location.line,
                           location.column);
        }
        escape_raise(reader->escape, closer.span, "expected %c to close the %c%s, but found %c",
                     closing_of(opener), opener, place, closer.bracket);
    }
    if (list->dot && list->dot == reader->items.count) {
        escape_raise(reader->escape, closer.span, "expected a datum after the dot");
    }
}

static syntax *end_list(reader_state *reader, token closer) {
    const unfinished *list = innermost(reader);
    if (!list) {
        escape_raise(reader->escape, closer.span, "this %c closes nothing", closer.bracket);
    }
    check_closer(reader, list, closer);
    reader->open.count--;
    syntax *tail = list->dot ? reader->items.items[--reader->items.count] : NULL;
    size_t count = reader->items.count - list->first_item;
    reader->items.count = list->first_item;
    syntax **items = count ? reader->items.items + list->first_item : NULL;
    source_span span = joined(list->opener.span, closer.span);
    if (list->opener.kind == TOKEN_OPEN_BYTEVECTOR) {
        return make_bytevector(reader, items, count, span);
    }
    memory_arena *arena = reader->lexer->arena;
    syntax *made =
        syntax_make(arena, list->opener.kind == TOKEN_OPEN ? SYNTAX_LIST : SYNTAX_VECTOR, span);
    made->items = arena_copy(arena, items, sizeof(syntax *[1]) * count);
    made->count = (uint32_t)count;
    made->braces = closer.bracket == '}';
    made->tail = tail;
    /* In source text, (a . (b)) must be the form (a b). Data can stay as they are. */
    return tail && span.source ? syntax_of_items(arena, made->items, count, tail, span) : made;
}

static void take_dot(reader_state *reader, token dot) {
    unfinished *list = innermost(reader);
    if (reader->lexer->racket && list && list->dot && list->dot + 1 == reader->items.count) {
        /* Racket reads (a . < . b) as (< a b). */
        syntax **items = reader->items.items + list->first_item;
        syntax *middle = reader->items.items[list->dot];
        memmove(items + 1, items, (list->dot - list->first_item) * sizeof(syntax *[1]));
        items[0] = middle;
        list->dot = 0;
        return;
    }
    if (!list || list->opener.kind != TOKEN_OPEN || list->dot ||
        list->first_item == reader->items.count) {
        escape_raise(reader->escape, dot.span, "a dot belongs only before a list's last datum");
    }
    list->dot = reader->items.count;
}

static syntax *take_label(reader_state *reader, const unfinished *label, syntax *datum) {
    if (datum == label->cycle) {
        escape_raise(reader->escape, label->opener.span, "the label #%zu= names only itself",
                     (size_t)label->opener.label);
    }
    datum->labelled = true;
    label->cycle->target = datum;
    word_map_put(&reader->labels, reader->lexer->scratch, label->opener.label, datum);
    return datum;
}

/* Hands a datum to what was waiting for it. Returns it if that is the reader's caller. */
static syntax *deliver(reader_state *reader, syntax *datum) {
    memory_arena *arena = reader->lexer->arena;
    for (const unfinished *waiting; (waiting = innermost(reader)); reader->open.count--) {
        if (is_bracket(waiting->opener.kind)) {
            if (waiting->dot && waiting->dot < reader->items.count) {
                escape_raise(reader->escape, datum->span, "only one datum may follow a dot");
            }
            ARENA_PUSH(reader->lexer->scratch, &reader->items, datum);
            return NULL;
        }
        if (waiting->opener.kind == TOKEN_DATUM_COMMENT) {
            reader->open.count--;
            return NULL;
        }
        if (waiting->opener.kind == TOKEN_LABEL) {
            datum = take_label(reader, waiting, datum);
        } else {
            syntax *items[] = {waiting->opener.atom, datum};
            datum = syntax_of_items(arena, arena_copy(arena, items, sizeof items), 2, NULL,
                                    joined(waiting->opener.span, datum->span));
        }
    }
    return datum;
}

static _Noreturn void fail_unfinished(reader_state *reader) {
    token opener = innermost(reader)->opener;
    char message[64] = "the text ends where a datum should follow";
    if (is_bracket(opener.kind)) {
        (void)snprintf(message, sizeof message, "this %c is never closed: a %c is missing",
                       opener.bracket, closing_of(opener.bracket));
    }
    lexer_fail_incomplete(reader->lexer, opener.span, message);
}

static syntax *labelled_datum(reader_state *reader, token reference) {
    syntax *datum = word_map_get(&reader->labels, reference.label);
    if (!datum) {
        escape_raise(reader->escape, reference.span, "no label #%zu= comes before this",
                     (size_t)reference.label);
    }
    return datum;
}

syntax *reader_next(lexer_state *lexer) {
    arena_clear(lexer->scratch);
    lexer->text = (__typeof__(lexer->text)){0};
    reader_state reader = {.lexer = lexer, .escape = lexer->arena->escape};
    syntax *datum = NULL;
    while (!datum) {
        token next = lexer_next(lexer);
        switch (next.kind) {
        case TOKEN_END:
            if (reader.open.count) {
                fail_unfinished(&reader);
            }
            return NULL;
        case TOKEN_ATOM:
            datum = deliver(&reader, next.atom);
            break;
        case TOKEN_REFERENCE:
            datum = deliver(&reader, labelled_datum(&reader, next));
            break;
        case TOKEN_CLOSE:
            datum = deliver(&reader, end_list(&reader, next));
            break;
        case TOKEN_DOT:
            take_dot(&reader, next);
            break;
        default:
            begin(&reader, next);
        }
    }
    lexer->has_begun = true;
    return datum;
}
