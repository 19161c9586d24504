/* Time, the process, and the environments that `eval` takes. */
#include "interp/instance/buffer.h"
#include "interp/instance/engine.h"
#include "interp/instance/keeper.h"
#include "interp/lib/support/arguments.h"
#include "interp/syntax/front.h"

#include <time.h>
#include <unistd.h>

enum { NANOSECONDS = 1000000000 };

PRIMITIVE(current_second) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return make_float(interp, (double)now.tv_sec + (double)now.tv_nsec / NANOSECONDS);
}

PRIMITIVE(current_jiffy) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return from_fixnum(now.tv_sec * NANOSECONDS + now.tv_nsec);
}

PRIMITIVE(jiffies_per_second) {
    return from_fixnum(NANOSECONDS);
}

static mdn_value string_of(mdn_interp *interp, const char *text) {
    return make_string_from_utf8(interp, text, strlen(text));
}

static mdn_value symbol_of(mdn_interp *interp, const char *text) {
    return symbol_intern(interp, text, strlen(text));
}

/* NAME=VALUE as a pair of strings. */
static mdn_value variable_of(mdn_interp *interp, const char *text) {
    size_t length = strcspn(text, "=");
    ROOTED(interp, name, make_string_from_utf8(interp, text, length));
    mdn_value value = string_of(interp, text + length + (text[length] == '='));
    return make_pair(interp, name, value);
}

/* `texts` is NULL or ends in NULL. */
static mdn_value list_of(mdn_interp *interp, const char *const *texts,
                         mdn_value (*convert)(mdn_interp *, const char *)) {
    size_t count = 0;
    while (texts && texts[count]) {
        count++;
    }
    ROOTED(interp, list, VALUE_NULL);
    while (count-- > 0) {
        mdn_value item = convert(interp, texts[count]);
        list = make_pair(interp, item, list);
    }
    return list;
}

PRIMITIVE(command_line) {
    fail_if_confined(interp);
    return list_of(interp, interp->options.command_line, string_of);
}

PRIMITIVE(features) {
    return list_of(interp, front_features, symbol_of);
}

PRIMITIVE(all_variables) {
    fail_if_confined(interp);
    return list_of(interp, (const char *const *)environ, variable_of);
}

/* Not getenv, which would cut the name at a null character. */
PRIMITIVE(one_variable) {
    fail_if_confined(interp);
    mdn_value string = need_string(interp, arguments[0]);
    BUFFER(interp, name);
    buffer_append_characters(&name, string_characters(string), string_length(string));
    for (char **variable = environ; variable && *variable; variable++) {
        if (strcspn(*variable, "=") == name.length && (*variable)[name.length] == '=' &&
            memcmp(*variable, name.bytes, name.length) == 0) {
            return string_of(interp, *variable + name.length + 1);
        }
    }
    return VALUE_FALSE;
}

static mdn_value wrap_environment(mdn_interp *interp, front_environment *environment) {
    mdn_value holder = front_environment_holder(environment);
    mdn_value object = make_object(interp, TYPE_ENVIRONMENT, 1, sizeof(void *), &holder);
    *(front_environment **)mdn_bytes(object) = environment;
    return object;
}

PRIMITIVE(imported_environment) {
    keepers_tend(interp);
    front_environment *environment =
        front_environment_of(interp->front, make_list(interp, arguments, count));
    if (!environment) {
        front_fail(interp->front);
    }
    return wrap_environment(interp, environment);
}

PRIMITIVE(interaction_environment) {
    return wrap_environment(interp, front_interaction_environment(interp->front));
}

typedef struct caller_search {
    size_t seen;
    const char *name;
} caller_search;

static bool note_caller(void *context, const char *name, source_span span) {
    (void)span;
    caller_search *search = context;
    search->name = name;
    return ++search->seen < 2;
}

/* Whether the running procedure will return to the one of that name. This is how `trace` knows a
 * tail call. */
PRIMITIVE(called_from) {
    caller_search search = {0};
    interp->engine->backtrace(interp, note_caller, &search);
    return from_bool(search.name && strcmp(search.name, symbol_name_of(arguments[0])->text) == 0);
}

static bool note_file(void *context, const char *name, source_span span) {
    (void)name;
    bool is_users = span.source && !span.source->builtin;
    *(const char **)context = is_users ? span.source->name : "";
    return !is_users;
}

/* The file that `load` means: as named, or beside the file that asks, or either with .scm added. */
PRIMITIVE(locate) {
    if (interp->options.confined || !has_type(arguments[0], TYPE_STRING)) {
        return arguments[0];
    }
    const char *asking = "";
    interp->engine->backtrace(interp, note_file, (void *)&asking);
    size_t folder = strrchr(asking, '/') ? (size_t)(strrchr(asking, '/') + 1 - asking) : 0;
    BUFFER(interp, path);
    for (size_t tried = 0; tried < 4; tried++) {
        path.length = 0;
        buffer_append(&path, asking, tried % 2 ? folder : 0);
        buffer_append_characters(&path, string_characters(arguments[0]),
                                 string_length(arguments[0]));
        buffer_append_text(&path, tried < 2 ? "" : ".scm");
        buffer_append_byte(&path, '\0');
        if (access(path.bytes, F_OK) == 0) {
            return make_string_from_utf8(interp, path.bytes, path.length - 1);
        }
    }
    return arguments[0];
}

const primitive system_primitives[] = {
    {"%locate", locate, 1, 1},
    {"%called-from?", called_from, 1, 1},
    {"current-second", current_second, 0, 0},
    {"current-jiffy", current_jiffy, 0, 0},
    {"jiffies-per-second", jiffies_per_second, 0, 0},
    {"command-line", command_line, 0, 0},
    {"features", features, 0, 0},
    {"get-environment-variable", one_variable, 1, 1},
    {"get-environment-variables", all_variables, 0, 0},
    {"environment", imported_environment, 0, PRIMITIVE_ANY},
    {"interaction-environment", interaction_environment, 0, 0},
    {0},
};
