#include "runtime/repl/editor.h"

#include "runtime/repl/completion.h"

#include <dlfcn.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { HISTORY_ENTRIES = 1000, USUAL_WIDTH = 80 };

/* clang-format off */
#define EACH_FUNCTION(X)                                                                           \
    X(el_init) X(el_end) X(el_set) X(el_source) X(el_gets) X(el_line) X(el_insertstr)              \
    X(history_init) X(history_end) X(history)
/* clang-format on */
#define DECLARE(name) __typeof__(name) *(name);
#define RESOLVE(name) &&(editor->name = dlsym(editor->library, #name))

struct line_editor {
    void *library;
    EACH_FUNCTION(DECLARE)
    EditLine *line;
    History *entries;
    char *history_path; /* NULL without a home directory */
    const char *prompt;
    FILE *screen;
    mdn_interp *interp;
};

/* The one editor, which lasts as long as the process. libedit's callbacks find it here. */
static line_editor terminal;

static const char *current_prompt(EditLine *line) {
    (void)line;
    return terminal.prompt;
}

static size_t screen_width(void) {
    struct winsize size = {0};
    ioctl(fileno(terminal.screen), TIOCGWINSZ, &size);
    return size.ws_col ? size.ws_col : USUAL_WIDTH;
}

static unsigned char extend_or_list(EditLine *line, const completions *found) {
    size_t common = completion_common_length(found);
    if (common <= found->word_length && found->count > 1) {
        completion_list(found, terminal.screen, screen_width());
        return CC_REDISPLAY;
    }
    char *rest = strndup(found->names[0] + found->word_length, common - found->word_length);
    if (rest) {
        terminal.el_insertstr(line, rest);
    }
    free(rest);
    return CC_REFRESH;
}

/* Where there is no word to complete, as in pasted code, the tab key indents. */
static unsigned char complete(EditLine *line, int key) {
    (void)key;
    const LineInfo *text = terminal.el_line(line);
    completions found = completion_find(terminal.interp, text->buffer, text->cursor);
    if (found.word_length == 0) {
        terminal.el_insertstr(line, "  ");
        return CC_REFRESH;
    }
    unsigned char action = found.count > 0 ? extend_or_list(line, &found) : CC_ERROR;
    free(found.names);
    return action;
}

/* Programs are UTF-8 whatever the locale, and libedit drops what its locale cannot decode. */
static void use_utf8(void) {
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0) {
        setlocale(LC_CTYPE, "C.UTF-8");
    }
}

static void configure(line_editor *editor) {
    HistEvent event;
    editor->history(editor->entries, &event, H_SETSIZE, HISTORY_ENTRIES);
    editor->history(editor->entries, &event, H_SETUNIQUE, 1);
    const char *home = getenv("HOME");
    char *path = NULL;
    if (home && asprintf(&path, "%s/.midden_history", home) > 0) {
        editor->history_path = path;
        editor->history(editor->entries, &event, H_LOAD, path);
    }
    editor->el_set(editor->line, EL_EDITOR, "emacs");
    editor->el_set(editor->line, EL_SIGNAL, 1);
    editor->el_set(editor->line, EL_PROMPT, current_prompt);
    editor->el_set(editor->line, EL_HIST, editor->history, editor->entries);
    editor->el_set(editor->line, EL_ADDFN, "complete", "Complete a name", complete);
    editor->el_set(editor->line, EL_BIND, "^I", "complete", NULL);
    editor->el_set(editor->line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    editor->el_set(editor->line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    editor->el_set(editor->line, EL_BIND, "\033[3~", "ed-delete-next-char", NULL);
    editor->el_source(editor->line, NULL);
}

line_editor *editor_open(mdn_interp *interp) {
    line_editor *editor = &terminal;
    editor->interp = interp;
    editor->screen = isatty(STDOUT_FILENO) ? stdout : stderr;
    /* Distributions number the same library differently. */
    editor->library = dlopen("libedit.so.2", RTLD_LAZY);
    editor->library = editor->library ? editor->library : dlopen("libedit.so.0", RTLD_LAZY);
    if (editor->library EACH_FUNCTION(RESOLVE)) {
        use_utf8();
        editor->entries = editor->history_init();
        editor->line = editor->el_init("midden", stdin, editor->screen, stderr);
    }
    if (!editor->entries || !editor->line) {
        return NULL;
    }
    configure(editor);
    return editor;
}

const char *editor_read(line_editor *editor, const char *prompt) {
    int count = 0;
    editor->prompt = prompt;
    return editor->el_gets(editor->line, &count);
}

/* Saved at once, so that a session that is killed keeps its history. */
void editor_remember(line_editor *editor, const char *entry) {
    HistEvent event;
    editor->history(editor->entries, &event, H_ENTER, entry);
    if (editor->history_path) {
        editor->history(editor->entries, &event, H_SAVE, editor->history_path);
    }
}
