#include "runtime/repl/entry.h"

#include "interp/syntax/reader.h"
#include "interp/values/unicode.h"

#include <stdlib.h>

typedef struct gathering {
    line_supplier *supply;
    void *context;
    FILE *stream; /* writes `text` and `length` */
    char *text;
    size_t length;
    size_t offset;
    bool may_ask; /* for another line, when the reader wants more */
    lexer_state lexer;
    bool found_datum;
} gathering;

static bool add_line(gathering *entry, bool continues) {
    bool added = entry->supply(entry->context, continues, entry->stream);
    return fflush(entry->stream) == 0 && added;
}

static int32_t character_at(gathering *entry, bool consume) {
    if (entry->offset == entry->length && entry->may_ask) {
        entry->may_ask = add_line(entry, true);
    }
    if (entry->offset == entry->length) {
        return -1;
    }
    uint32_t code = 0;
    size_t used = unicode_decode(entry->text + entry->offset, entry->length - entry->offset, &code);
    entry->offset += !consume ? 0 : used ? used : 1;
    return used ? (int32_t)code : '?';
}

static int32_t peek(void *context) {
    return character_at(context, false);
}

static int32_t next(void *context) {
    return character_at(context, true);
}

static void read_datum(void *context) {
    gathering *entry = context;
    entry->found_datum = reader_next(&entry->lexer) != NULL;
}

/* A datum that runs past the text is read once more, this time asking for lines as it goes. */
static void read_to_end(gathering *entry) {
    front_error error;
    escape_route escape = {.details = &error};
    memory_arena data = {.escape = &escape};
    memory_arena scratch = {.escape = &escape};
    front_input input = {peek, next, entry, false};
    for (bool going = true; going;) {
        size_t start = entry->offset;
        bool was_asking = entry->may_ask;
        entry->lexer = (lexer_state){.input = &input, .arena = &data, .scratch = &scratch};
        bool was_read = escape_catch(&escape, read_datum, entry);
        entry->may_ask = !was_read && escape_error(&escape)->incomplete && !was_asking;
        entry->offset = entry->may_ask ? start : entry->offset;
        going = was_read ? entry->found_datum : entry->may_ask;
        arena_clear(&data);
        arena_clear(&scratch);
    }
}

char *entry_read(line_supplier *supply, void *context, size_t *length) {
    gathering entry = {.supply = supply, .context = context};
    entry.stream = open_memstream(&entry.text, &entry.length);
    if (!entry.stream) {
        return NULL;
    }
    bool started = add_line(&entry, false);
    if (started) {
        read_to_end(&entry);
    }
    fclose(entry.stream);
    if (!started) {
        free(entry.text);
        return NULL;
    }
    *length = entry.length;
    return entry.text;
}
