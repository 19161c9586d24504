#include "racket_lexer.h"

#include "scanner.h"

#include <string.h>

void racket_adopt_language(lexer_state *lexer, const source_language *language) {
    lexer->language = language;
    lexer->racket = language != NULL;
    lexer->fold_case |= language && language->folds_case;
}

static const char *append_word(lexer_state *lexer) {
    while (scanner_is_space(scanner_peek(lexer)) && scanner_peek(lexer) != '\n') {
        scanner_take(lexer);
    }
    return scanner_take_word(lexer);
}

void racket_take_language(lexer_state *lexer, uint32_t start) {
    if (lexer->has_begun) {
        SCANNER_FAIL(lexer, start, "#lang may stand only once in a file, before all but comments");
    }
    lexer->text.count = 0;
    const char *name = append_word(lexer);
    if (strcmp(name, "planet") == 0) {
        scanner_append(lexer, ' ');
        name = append_word(lexer);
    }
    if (!*name) {
        SCANNER_FAIL(lexer, start, "expected a language's name after #lang, such as racket");
    }
    const source_language *language = language_named(name);
    if (!language) {
        SCANNER_FAIL(lexer, start, "Midden lacks #lang %.100s: %s", name, language_advice(name));
    }
    racket_adopt_language(lexer, language);
    lexer->has_begun = true;
}

static void refuse_reader(lexer_state *lexer, uint32_t start) {
    const char *rest = lexer->source->text + lexer->offset;
    size_t length = strcspn(rest, "\n");
    if (memmem(rest, length, "wxme", strlen("wxme"))) {
        SCANNER_FAIL(
            lexer, start,
            "DrRacket saved this file in its binary format, since it holds pictures or "
            "comment boxes: save it again with File, Save Other, Save Definitions As Text");
    }
    if (memmem(rest, length, "htdp", strlen("htdp")) ||
        memmem(rest, length, "deinprogramm", strlen("deinprogramm"))) {
        SCANNER_FAIL(
            lexer, start,
            "this file is in one of DrRacket's teaching languages, which Midden lacks: run "
            "it in Racket, or put #lang racket in place of this line");
    }
    SCANNER_FAIL(lexer, start, "Midden lacks Racket's #reader: run this file in Racket");
}

void racket_refuse_notation(lexer_state *lexer, uint32_t start, const char *word) {
    if (lexer->source && strcmp(word, "#reader") == 0) {
        refuse_reader(lexer, start);
    }
    if (!lexer->racket) {
        return;
    }
    int32_t next = word[1] ? word[1] : scanner_peek(lexer);
    const char *lacking = next == '\'' || next == '`' || next == ','
                              ? "syntax objects: write the macro with syntax-rules"
                          : next == '"'             ? "byte strings: use a string"
                          : next == '&'             ? "box literals: call box"
                          : next == '<'             ? "here strings: use a string"
                          : strcmp(word, "#s") == 0 ? "prefab structures: use #:transparent"
                                                    : NULL;
    if (lacking) {
        SCANNER_FAIL(lexer, start, "Midden lacks Racket's %s", lacking);
    }
}

int32_t racket_named_character(const char *name, size_t length) {
    static const struct {
        char name[sizeof "linefeed"];
        char code;
    } rows[] = {{"nul", 0}, {"linefeed", '\n'}, {"vtab", '\v'}, {"page", '\f'}, {"rubout", 0x7f}};
    for (size_t index = 0; index < sizeof rows / sizeof *rows; index++) {
        if (strcmp(rows[index].name, name) == 0) {
            return rows[index].code;
        }
    }
    return name[0] == 'u' ? scanner_hexadecimal_character(name + 1, length - 1) : -1;
}
