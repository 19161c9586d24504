/* A log filter that a script configures and extends.
 *
 * Usage: sift SCRIPT [COLLECTOR] <LOG
 *
 * The script sets `width`, registers rules with (on text procedure), and may count with tallies,
 * which are reported at the end. It can neither reach files nor hang the filter. */
#include <midden/interp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RULES_MAX = 64, TEXT_MAX = 80, STEPS_FOR_A_LINE = 100000 };

typedef struct rule {
    char text[TEXT_MAX];
    mdn_handle *procedure; /* NULL once the rule has been dropped */
} rule;

typedef struct sifter {
    mdn_store *store;
    mdn_interp *interp;
    int64_t width;
    rule rules[RULES_MAX];
    size_t rule_count;
} sifter;

typedef struct tally {
    char name[TEXT_MAX];
    double total;
} tally;

static void print_tally(void *pointer, char *buffer, size_t size) {
    const tally *counted = pointer;
    snprintf(buffer, size, "%s: %g", counted->name, counted->total);
}

static void report_tally(void *pointer) {
    const tally *counted = pointer;
    printf("%s: %g\n", counted->name, counted->total);
    free(pointer);
}

static const mdn_host_type tally_type = {
    .size = sizeof tally_type, .name = "tally", .print = print_tally, .finalize = report_tally};

/* (make-tally name) */
static mdn_status make_tally(mdn_interp *interp, mdn_frame *frame, void *context,
                             mdn_value *result) {
    (void)context;
    tally *made = calloc(1, sizeof *made);
    if (!made) {
        return mdn_interp_fail(interp, "out of memory");
    }
    mdn_status status = mdn_interp_to_string(interp, frame->slots[0], made->name, TEXT_MAX, NULL);
    if (status == MDN_OK) {
        status = mdn_interp_from_pointer(interp, frame, &tally_type, made, result);
    }
    if (status != MDN_OK) {
        free(made);
    }
    return status;
}

/* (tally! tally amount) yields the new total. */
static mdn_status add_to_tally(mdn_interp *interp, mdn_frame *frame, void *context,
                               mdn_value *result) {
    (void)context;
    void *pointer = NULL;
    double amount = 0;
    if (!mdn_interp_to_pointer(frame->slots[0], &tally_type, &pointer)) {
        return mdn_interp_expected(interp, "a tally", frame->slots[0]);
    }
    if (!mdn_interp_to_real(frame->slots[1], &amount)) {
        return mdn_interp_expected(interp, "a number", frame->slots[1]);
    }
    return mdn_interp_from_real(interp, frame, ((tally *)pointer)->total += amount, result);
}

/* (on text procedure) has the procedure called with each line that holds the text. */
static mdn_status add_rule(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    (void)result;
    sifter *app = context;
    if (app->rule_count == RULES_MAX) {
        return mdn_interp_fail(interp, "too many rules");
    }
    if (mdn_interp_kind(frame->slots[1]) != MDN_KIND_PROCEDURE) {
        return mdn_interp_expected(interp, "a procedure", frame->slots[1]);
    }
    rule *added = &app->rules[app->rule_count];
    mdn_status status = mdn_interp_to_string(interp, frame->slots[0], added->text, TEXT_MAX, NULL);
    if (status != MDN_OK) {
        return status;
    }
    added->procedure = mdn_handle_create(app->store, frame->slots[1]);
    app->rule_count += added->procedure != NULL;
    return added->procedure ? MDN_OK : MDN_ERROR_MEMORY;
}

static mdn_status offer(sifter *app, const char *name, int arity, mdn_function *function) {
    mdn_value procedure;
    mdn_status status =
        mdn_interp_from_function(app->interp, NULL, name, arity, function, app, &procedure);
    return status ? status : mdn_interp_export(app->interp, "(sift)", name, procedure);
}

/* What a script displays must not mix with the filter's own output. */
static bool write_aside(void *stream, const char *bytes, size_t length) {
    return fwrite(bytes, 1, length, stream) == length;
}

static mdn_status configure(sifter *app, const char *script) {
    mdn_interp *interp = app->interp;
    mdn_interp_set_output(interp, write_aside, stderr);
    mdn_value width;
    mdn_interp_from_integer(TEXT_MAX, &width);
    if (offer(app, "on", 2, add_rule) || offer(app, "make-tally", 1, make_tally) ||
        offer(app, "tally!", 2, add_to_tally) || mdn_interp_set_global(interp, "width", width) ||
        mdn_interp_run_file(interp, script, NULL) ||
        mdn_interp_get_global(interp, NULL, "width", &width)) {
        return mdn_interp_outcome(interp)->status;
    }
    if (!mdn_interp_to_int64(width, &app->width) || app->width < 1 || app->width > 1000) {
        return mdn_interp_expected(interp, "a width from 1 to 1000", width);
    }
    return MDN_OK;
}

/* Prints the rule's result if that is a string. */
static mdn_status apply_rule(sifter *app, const rule *chosen, const char *line) {
    mdn_value value;
    if (mdn_interp_from_text(app->interp, NULL, line, &value) ||
        mdn_interp_call(app->interp, chosen->procedure->value, &value, 1, &value)) {
        return mdn_interp_outcome(app->interp)->status;
    }
    if (mdn_interp_kind(value) == MDN_KIND_STRING) {
        char text[1001];
        mdn_interp_to_text(app->interp, value, text, (size_t)app->width + 1);
        puts(text);
    }
    return MDN_OK;
}

static void sift_line(sifter *app, size_t number, const char *line) {
    for (rule *each = app->rules; each < app->rules + app->rule_count; each++) {
        if (each->procedure && strstr(line, each->text) && apply_rule(app, each, line) != MDN_OK) {
            const mdn_outcome *outcome = mdn_interp_outcome(app->interp);
            printf("line %zu, rule \"%s\": %s\n", number, each->text, outcome->message);
            if (outcome->out_of_steps) {
                mdn_handle_destroy(app->store, each->procedure);
                each->procedure = NULL;
            }
        }
    }
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs("usage: sift SCRIPT [COLLECTOR] <LOG\n", stderr);
        return MDN_ERROR_USAGE;
    }
    mdn_store_options store_options = mdn_store_defaults();
    store_options.collector = argc > 2 ? argv[2] : NULL;
    store_options.heap_limit = 64 << 20;
    mdn_interp_options options = mdn_interp_defaults();
    options.confined = 1;
    options.step_limit = STEPS_FOR_A_LINE;
    mdn_error error;
    sifter app = {.store = mdn_store_create(&store_options, &error)};
    app.interp = app.store ? mdn_interp_create(app.store, &options, &error) : NULL;
    if (!app.interp) {
        fprintf(stderr, "%s\n", error.message);
        mdn_store_destroy(app.store);
        return (int)error.status;
    }

    mdn_status status = configure(&app, argv[1]);
    fputs(status == MDN_OK ? "" : mdn_interp_outcome(app.interp)->report, stderr);
    char *line = NULL;
    size_t capacity = 0;
    for (size_t number = 1; status == MDN_OK && getline(&line, &capacity, stdin) >= 0; number++) {
        line[strcspn(line, "\r\n")] = '\0';
        sift_line(&app, number, line);
    }
    free(line);
    mdn_interp_destroy(app.interp);
    mdn_store_destroy(app.store);
    return (int)status;
}
