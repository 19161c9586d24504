/* Whatever a script leaves behind must go once nothing can reach it. */
#include "session.h"

#include "interp/instance/keeper.h"

#include <malloc.h>
#include <midden/events.h>
#include <midden/weak.h>
#include <stdio.h>
#include <string.h>

enum { BATCH = 40, WARM_BATCHES = 2, BATCHES = 5, MALLOC_NOISE = 65536 };

/* Each @ becomes the script's number. */
static const char *const scripts[] = {
    "(map (lambda (x) (cons x \"request @\")) '(1 2 symbol@ #(@.5e300 @00000000000000000000)))",
    "(let ((local@ @)) (lambda () local@))",
    ("(define (handler x) (if (< x 1) (list 'result@) (handler (- x 1))))"
     "(define (user) (handler 1)) (user)"),
    "(define-syntax macro (syntax-rules () ((_ x@) (define hidden (list x@ \"@\"))))) (macro 1)",
    "(define-syntax changing (syntax-rules () ((_) @))) (define changing @)",
    "(define-record-type point (make-point x@) point? (x@ point-x)) (point-x (make-point @))",
    "(define-values (first second) (values 1 '(@)))",
    ("(eval '(p@:lambda () (p@:list (p@:quote datum@)))"
     "  (environment '(prefix (only (scheme base) list quote) p@:)))"),
    "(eval (list 'quote (make-vector 100 (string->symbol \"made@\"))))",
    ("(define-library (mine) (export value) (import (only (scheme base) define))"
     "  (begin (define value \"@\")))"
     "(import (mine)) value"),
    "(define (early) (seqn @)) (define-values (seqn) list)",
    "(load \"/dev/null\") (call/cc (lambda (k) (k '(@))))",
    "(unbound@ 1)",
    "(lambda () (mentioned@))",
    "(let ((x@)) 1)",
    "(unclosed@ \"@\"",
    "(guard (e (#t 'caught@)) (error \"@\"))",
};

static void run_numbered(session *live, const char *script, size_t number) {
    char text[1024];
    char *end = text;
    for (; *script; script++) {
        end += *script == '@' ? snprintf(end, 24, "%zu", number) : snprintf(end, 2, "%c", *script);
    }
    session_run(live, text);
}

typedef struct usage {
    size_t exact; /* grows with any piece of code, name or symbol that is left */
    size_t allocated;
} usage;

static usage usage_after_collecting(session *live) {
    session_run(live, "(collect-garbage)");
    const mdn_statistics *now = mdn_store_statistics(live->store);
    const keeper *root = keepers_root(live->interp);
    struct mallinfo2 use = mallinfo2();
    usage found = {now->external_bytes + now->live_bytes + root->arena.used + root->shelved +
                       root->shelf.bits,
                   use.uordblks + use.hblkhd};
    mdn_value newest = mdn_store_malloc_unmeasured(live->store, mdn_shape_of(0, 0, 0), NULL);
    for (uint64_t identity = mdn_store_identity(live->store, newest); identity > 0; identity--) {
        found.exact += mdn_is_ref(mdn_store_find(live->store, identity));
    }
    return found;
}

static void expect_level(session *live, const char *name,
                         void (*step)(session *, const char *, size_t)) {
    usage early = {0};
    for (size_t batch = 0; batch < BATCHES; batch++) {
        for (size_t index = 0; index < BATCH; index++) {
            step(live, name, 1000 + batch * BATCH + index);
        }
        if (batch + 1 == WARM_BATCHES) {
            early = usage_after_collecting(live);
        } else {
            session_run(live, "(collect-garbage)");
        }
    }
    usage late = usage_after_collecting(live);
    if (late.exact > early.exact || late.allocated > early.allocated + MALLOC_NOISE) {
        fprintf(stderr, "%s\n  grew by %td, and by %td bytes from malloc\n", name,
                (ptrdiff_t)(late.exact - early.exact),
                (ptrdiff_t)(late.allocated - early.allocated));
        CU_FAIL("memory does not level off");
    }
}

static void run_in_another_interpreter(session *live, const char *script, size_t number) {
    session other = {live->store, mdn_interp_create(live->store, NULL, NULL), ""};
    REQUIRE(other.interp);
    run_numbered(&other, script, number);
    mdn_interp_destroy(other.interp);
}

static mdn_status do_nothing(mdn_interp *interp, mdn_frame *frame, void *context,
                             mdn_value *result) {
    (void)interp, (void)frame, (void)context, (void)result;
    return MDN_OK;
}

static void define_and_run(session *live, const char *script, size_t number) {
    CU_ASSERT(mdn_interp_define(live->interp, "hook", 0, do_nothing, NULL) == MDN_OK);
    run_numbered(live, script, number);
}

static void check_all_kinds(const mdn_collector *collector, mdn_engine engine) {
    session live;
    mdn_interp_options options = mdn_interp_defaults();
    options.engine = engine;
    session_open(&live, session_store(collector, 0), options);
    session_expect(&live, "'first", "first");
    for (size_t index = 0; index < sizeof scripts / sizeof *scripts; index++) {
        expect_level(&live, scripts[index], run_numbered);
    }
    expect_level(&live, "((lambda () (hook)))", define_and_run);
    expect_level(&live, "(define held (map list '(name@ \"@\")))", run_in_another_interpreter);
    session_close(&live);
}

COLLECTOR_TEST(scripts_leave_nothing_behind) {
    if (strcmp(collector->name, "nogc") != 0) {
        check_all_kinds(collector, MDN_ENGINE_VM);
    }
}

TEST(scripts_leave_nothing_behind_in_the_model) {
    check_all_kinds(NULL, MDN_ENGINE_MODEL);
}

COLLECTOR_TEST(code_alone_brings_on_collections) {
    enum { LITERAL_BYTES = 20000, SCRIPTS = 1500 };
    char text[LITERAL_BYTES];
    memset(text, ' ', sizeof text);
    memcpy(text + sizeof text - sizeof "0", "0", sizeof "0");
    session live;
    session_open(&live, session_store(collector, 0), mdn_interp_defaults());
    for (size_t script = 0; script < SCRIPTS; script++) {
        session_expect(&live, text, "0");
    }
    const mdn_statistics *now = mdn_store_statistics(live.store);
    CU_ASSERT(now->external_bytes < LITERAL_BYTES * SCRIPTS / 2 ||
              strcmp(collector->name, "nogc") == 0);
    session_close(&live);
}

static mdn_status note_caller(mdn_interp *interp, mdn_frame *frame, void *context,
                              mdn_value *result) {
    (void)frame, (void)result;
    mdn_interp_backtrace(interp, context, 1);
    return MDN_OK;
}

TEST(a_name_from_a_backtrace_outlives_its_code) {
    session live;
    const char *name = "";
    session_open(&live, session_store(NULL, 1), mdn_interp_defaults());
    mdn_interp_define(live.interp, "note", 0, note_caller, (void *)&name);
    session_run(&live, "0");
    session_run(&live,
                "(define passing (let () (define (short-lived) (note) 0) short-lived)) (passing)");
    session_run(&live, "(set! passing 0)");
    session_run(&live, "(collect-garbage)");
    session_run(&live, "'(fills-a-gap and-another)");
    CU_ASSERT_STRING_EQUAL(name, "short-lived");
    session_close(&live);
}
