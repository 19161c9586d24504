/* midden explain */
#include "interp/instance/report.h"
#include "interp/syntax/front.h"
#include "interp/syntax/heap_size.h"
#include "runtime/explain/render.h"
#include "runtime/explain/story.h"
#include "runtime/explain/substitution.h"
#include "runtime/explain/summary.h"
#include "runtime/host/script.h"
#include "runtime/options/command.h"
#include "runtime/options/model.h"
#include "runtime/output/file.h"
#include "runtime/output/program.h"
#include "runtime/report/page.h"

#include <stdlib.h>

extern const char template_explain_html[];
extern const char template_explain_css[];
extern const char template_explain_layout_js[];
extern const char template_explain_js[];

typedef enum explain_format { EXPLAIN_TEXT, EXPLAIN_DOT } explain_format;

typedef struct explain_settings {
    host_settings host;
    mdn_interp_options interp;
    story_settings story;
    explain_format format;
    const char *html;
    bool substitute;
} explain_settings;

#define FIELD(name) .offset = offsetof(explain_settings, name)

static const option options[] = {
    {"steps", NULL, "also show each call, assignment and allocation", option_flag,
     FIELD(story.every_step)},
    {"format", "text|dot", "text (default), or one graph for Graphviz", option_choice,
     FIELD(format)},
    {"html", "FILE", "write one offline page with a diagram to step through", option_text,
     FIELD(html)},
    {"max-steps", "N", "stop after N steps (default 500)", option_count, FIELD(story.most_steps)},
    {"max-cells", "N", "show at most N objects in a step (default 40)", option_count,
     FIELD(story.most_cells)},
    {"substitute", NULL, "reduce pure expressions by substitution, by value or by name",
     option_flag, FIELD(substitute)},
    {0},
};

static int run(char **arguments);

const command explain_command = {
    .name = "explain",
    .operands = "FILE",
    .summary = "show environments, the store and collections",
    .details =
        "Runs FILE in the environment model. After each top-level form and each collection it "
        "shows the frames, the closures and the other objects of the store. What the program "
        "prints becomes part of the step that printed it.",
    .least_operands = 1,
    .most_operands = 1,
    .groups = {{"Explanation", options, 0},
               {"Evaluation", model_semantic_options, offsetof(explain_settings, interp)},
               HOST_GROUPS(offsetof(explain_settings, host))},
    .run = run,
};

/* Where the steps go: to a format, to the page's list, or to both. */
typedef struct audience {
    const explain_settings *settings;
    const story_format *format;
    FILE *out;
    json_t *steps;
} audience;

static void deliver(void *context, json_t *step) {
    const audience *to = context;
    summary_add(step, to->settings->host.max_objects);
    if (to->format) {
        to->format->step(to->out, step);
        fflush(to->out);
    }
    if (to->steps) {
        json_array_append(to->steps, step);
    }
}

static json_t *make_heading(const explain_settings *settings, const char *file, mdn_store *store) {
    static const char *const strategies[] = {"value", "name", "need"};
    size_t limit = settings->host.max_objects;
    char *counting =
        program_format("\nThe store holds at most %zu object%s; frames and closures count as "
                       "objects.",
                       limit, limit == 1 ? "" : "s");
    char *text =
        program_format("%s: %s scope, call by %s, collector %s%s", file,
                       settings->interp.scope == MDN_SCOPING_DYNAMIC ? "dynamic" : "lexical",
                       strategies[settings->interp.strategy],
                       mdn_store_statistics(store)->collector, limit ? counting : "");
    json_t *heading = format_visible(text);
    free(text);
    free(counting);
    return heading;
}

static bool save_page(const char *path, json_t *heading, const source *text, json_t *steps,
                      const char *cut) {
    json_t *data =
        format_json("{s:i,s:O,s:s,s:O,s:s}", "format", FORMAT_VERSION, "heading", heading, "source",
                    text->text, "steps", steps, "cut", cut ? cut : "");
    const char *const scripts[] = {template_explain_layout_js, template_explain_js, NULL};
    bool saved = page_fill(path, template_explain_html, template_explain_css, data, scripts);
    json_decref(data);
    return saved;
}

/* Reports the program's own error too. */
static mdn_status narrate(const explain_settings *settings, mdn_interp *interp,
                          const source *text) {
    output_capture capture;
    if (!capture_start(&capture)) {
        return MDN_ERROR_USAGE;
    }
    audience to = {settings,
                   settings->format == EXPLAIN_DOT ? &dot_format
                   : settings->html                ? NULL
                                                   : &text_format,
                   capture.original, settings->html ? format_json("[]") : NULL};
    json_t *heading = make_heading(settings, text->name, interp->store);
    if (to.format) {
        to.format->begin(to.out, json_string_value(heading));
    }
    program_story story = {settings->story, text->name, &capture, deliver, .context = &to};
    story_begin(&story, interp);
    mdn_status status = mdn_interp_run_source(interp, text->name, text->text, text->length, NULL);
    story_end(&story);
    if (to.format) {
        to.format->end(to.out, story.cut);
    } else if (story.cut) {
        program_fail(0, "%s", story.cut);
    }
    bool written = capture_stop(&capture) || program_fail(0, "cannot write the standard output");
    const mdn_outcome *outcome = mdn_interp_outcome(interp);
    status = story.cut && outcome->interrupted ? MDN_OK : status;
    if (status != MDN_OK) {
        script_print_failure(outcome);
    }
    if (settings->html && (status == MDN_OK || story.steps)) {
        written &= save_page(settings->html, heading, text, to.steps, story.cut);
    }
    free(story.cut);
    json_decref(heading);
    json_decref(to.steps);
    return written || status != MDN_OK ? status : MDN_ERROR_USAGE;
}

/* Prints an error in the same form as those of a running program. */
static mdn_status report(mdn_interp *interp, const front_error *error) {
    failure *state = interp->failure;
    state->form = FAILURE_MESSAGE;
    state->status = error->status;
    state->span = error->span;
    snprintf(state->message, sizeof state->message, "%s", error->message);
    report_failure(interp);
    script_print_failure(mdn_interp_outcome(interp));
    return error->status;
}

/* Takes over `text`. */
static mdn_status explain(const explain_settings *settings, mdn_interp *interp, source *text) {
    front_program *program = front_open(interp->front, text, NULL);
    if (!program) {
        return report(interp, front_last_error(interp->front));
    }
    front_error error;
    mdn_status status = MDN_OK;
    if (!settings->substitute) {
        status = narrate(settings, interp, text);
    } else if (!substitution_show(interp, program, settings->story.most_steps, &error)) {
        status = report(interp, &error);
    }

    return status;
}

static void check_usage(const explain_settings *settings) {
    if (!settings->substitute) {
        return;
    }
    if (settings->interp.scope != MDN_SCOPING_LEXICAL || settings->interp.strategy == MDN_BY_NEED) {
        command_refuse(&explain_command,
                       "--substitute is lexical, and by value or by name: dynamic "
                       "scope and call by need take an environment or a store");
    }
    if (settings->html || settings->format != EXPLAIN_TEXT) {
        command_refuse(&explain_command, "--substitute prints only text");
    }
}

static int run(char **arguments) {
    explain_settings settings = {.interp = mdn_interp_defaults(),
                                 .story = {.most_steps = 500, .most_cells = 40}};
    command_parse(&explain_command, arguments, &settings);
    check_usage(&settings);
    settings.story.shows_library = settings.host.max_objects > 0;
    settings.host.repeats = true;
    settings.interp.engine = MDN_ENGINE_MODEL;
    settings.interp.command_line = (const char *const *)arguments;
    if (!output_check(&settings.html, 1, arguments[0])) {
        return MDN_ERROR_USAGE;
    }
    mdn_error error;
    source *text = source_read_file(arguments[0], &error);
    if (!text) {
        return program_fail((int)error.status, "%s", error.message);
    }
    if (!settings.host.max_objects) {
        settings.host.max_objects = mutator_heap_size(text);
    }
    host runner;
    int code = host_open_interp(&runner, &settings.host, arguments[0], settings.interp);
    if (code != MDN_OK) {
        free(text);
        return code;
    }
    mdn_status status = explain(&settings, runner.interp, text);
    mdn_outcome outcome = *mdn_interp_outcome(runner.interp);
    code = host_report(&runner, status);
    host_close(&runner);
    return code == MDN_OK && outcome.exited ? outcome.exit_code : code;
}
