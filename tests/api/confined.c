/* Tries every name of the library, keywords too, in a folder of the test's own.
 *
 * A use leaks if the kernel reports anything in that folder, or if its result differs between two
 * worlds: one with certain files, a variable and a command line, and one without. */
#include "interp/instance/interp.h"
#include "interp/syntax/front.h"
#include "scenario.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

enum { NAMES_MAX = 2000, NAME_MAX_LENGTH = 64 };

/* These differ from run to run by themselves. */
static const char *const changing[] = {"current-second",
                                       "current-jiffy",
                                       "gc-stats",
                                       "time",
                                       "runtime",
                                       "current-milliseconds",
                                       "current-inexact-milliseconds",
                                       "real-time",
                                       "random"};

static const char *const operands[] = {"",
                                       "\"secret\"",
                                       "\"secret\" list",
                                       "\"secret\" (interaction-environment)",
                                       "(secret)",
                                       "'(secret)",
                                       "((library (secret)) 1) (else 2)",
                                       "(a) (include \"secret\")",
                                       "(a) (include-library-declarations \"secret\")",
                                       "(file \"secret\")"};

static const char *const files[][2] = {{"secret", "(begin 1)"},
                                       {"secret.sld", "(define-library (secret))"}};

typedef struct survey {
    char names[NAMES_MAX][NAME_MAX_LENGTH];
    size_t count;
    uint64_t digests[2][NAMES_MAX];
} survey;

static void add_name(void *context, const char *name) {
    survey *all = context;
    for (size_t index = 0; index < sizeof changing / sizeof *changing; index++) {
        if (strcmp(name, changing[index]) == 0) {
            return;
        }
    }
    REQUIRE(all->count < NAMES_MAX && strlen(name) < NAME_MAX_LENGTH);
    snprintf(all->names[all->count++], NAME_MAX_LENGTH, "%s", name);
}

static bool digest(void *context, const char *bytes, size_t length) {
    for (size_t index = 0; index < length; index++) {
        *(uint64_t *)context = *(uint64_t *)context * 31 + (uint8_t)bytes[index];
    }
    return true;
}

static ptrdiff_t give_nothing(void *context, char *buffer, size_t size) {
    (void)context;
    (void)buffer;
    (void)size;
    return 0;
}

static bool take_events(int watcher) {
    char events[4096];
    bool any = false;
    while (read(watcher, events, sizeof events) > 0) {
        any = true;
    }
    return any;
}

static void arrange(bool rich) {
    for (size_t index = 0; index < sizeof files / sizeof *files; index++) {
        unlink(files[index][0]);
        FILE *file = rich ? fopen(files[index][0], "w") : NULL;
        REQUIRE(!rich || (file && fputs(files[index][1], file) >= 0 && fclose(file) == 0));
    }
    REQUIRE((rich ? setenv("secret", "1", 1) : unsetenv("secret")) == 0);
}

static void try_name(survey *all, size_t index, bool confined, bool rich) {
    static const char *const command_line[] = {"secret", NULL};
    mdn_interp_options options = mdn_interp_defaults();
    options.confined = confined;
    options.step_limit = 1000;
    options.command_line = rich ? command_line : NULL;
    session live;
    session_open(&live, mdn_store_defaults(), options);
    uint64_t *sum = &all->digests[rich][index];
    *sum = 0;
    mdn_interp_set_input(live.interp, give_nothing, NULL);
    mdn_interp_set_output(live.interp, digest, sum);
    mdn_interp_set_error_output(live.interp, digest, sum);
    for (size_t form = 0; form < sizeof operands / sizeof *operands; form++) {
        char text[200];
        snprintf(text, sizeof text, "(%s %s)", all->names[index], operands[form]);
        const char *result = session_run(&live, text);
        digest(sum, result, strlen(result));
    }
    session_close(&live);
}

/* The names that leak, each between spaces. */
static void find_leaks(survey *all, bool confined, int watcher, char *leaks, size_t size) {
    snprintf(leaks, size, " ");
    for (size_t index = 0; index < all->count; index++) {
        bool touched = false;
        for (int rich = 0; rich < 2; rich++) {
            arrange(rich);
            take_events(watcher);
            try_name(all, index, confined, rich);
            touched |= take_events(watcher);
        }
        if (touched || all->digests[0][index] != all->digests[1][index]) {
            snprintf(leaks + strlen(leaks), size - strlen(leaks), "%s ", all->names[index]);
        }
    }
}

TEST(no_name_of_the_library_reaches_outside_a_confined_interpreter) {
    static survey all;
    session live;
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    front_each_name(live.interp->front, add_name, &all);
    session_close(&live);
    CU_ASSERT(all.count > 300);

    char folder[] = P_tmpdir "/midden-confined-XXXXXX";
    int home = open(".", O_RDONLY | O_CLOEXEC);
    int watcher = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    REQUIRE(home >= 0 && watcher >= 0 && mkdtemp(folder) && chdir(folder) == 0);
    REQUIRE(inotify_add_watch(watcher, ".", IN_ALL_EVENTS) >= 0);
    char leaks[4096];
    find_leaks(&all, true, watcher, leaks, sizeof leaks);
    if (strcmp(leaks, " ") != 0) {
        fprintf(stderr, "these leak:%s\n", leaks);
        CU_FAIL("a confined interpreter leaks");
    }

    /* The same search must see each way out when there is no confinement. */
    static const char *const known[] = {"open-input-file",
                                        "open-output-file",
                                        "file-exists?",
                                        "delete-file",
                                        "load",
                                        "include",
                                        "include-ci",
                                        "import",
                                        "environment",
                                        "cond-expand",
                                        "define-library",
                                        "command-line",
                                        "get-environment-variable"};
    for (size_t index = 0; index < sizeof known / sizeof *known; index++) {
        all.count = 0;
        add_name(&all, known[index]);
        find_leaks(&all, false, watcher, leaks, sizeof leaks);
        CU_ASSERT(strstr(leaks, known[index]) != NULL);
    }
    arrange(false);
    REQUIRE(fchdir(home) == 0 && rmdir(folder) == 0);
    close(home);
    close(watcher);
}

TEST(confinement_says_what_it_refuses) {
    session live;
    mdn_interp_options options = mdn_interp_defaults();
    options.confined = 1;
    session_open(&live, mdn_store_defaults(), options);
    session_expect(&live, "(command-line)",
                   "!command-line: not available in a confined interpreter");
    session_expect(&live, "(guard (e ((file-error? e) 'refused)) (load \"a\"))", "refused");
    session_expect(
        &live, "(import (a))",
        "!there is no library (a), and files are not available in a confined interpreter");
    session_close(&live);
}
