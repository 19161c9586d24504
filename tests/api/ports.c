#include "scenario.h"

#include <errno.h>

typedef struct capture {
    char text[64];
    size_t length;
} capture;

static bool take(void *context, const char *bytes, size_t length) {
    capture *taken = context;
    if (length >= sizeof taken->text - taken->length) {
        errno = ENOSPC;
        return false;
    }
    memcpy(taken->text + taken->length, bytes, length);
    taken->length += length;
    return true;
}

/* One byte at a time, which splits characters. A ! is a failure. */
static ptrdiff_t give(void *context, char *buffer, size_t size) {
    const char **rest = context;
    if (**rest == '\0' || **rest == '!' || size == 0) {
        return **rest ? -1 : 0;
    }
    *buffer = *(*rest)++;
    return 1;
}

SCENARIO(the_standard_ports_go_to_callbacks) {
    capture output = {0};
    capture errors = {0};
    const char *input = "λx\n(1 2)";
    mdn_interp_set_input(interp, give, &input);
    mdn_interp_set_output(interp, take, &output);
    mdn_interp_set_error_output(interp, take, &errors);
    TRY(expect_run(interp, roots,
                   "(write (read-line)) (newline) (flush-output-port)"
                   "(display (read) (current-error-port)) (list (char-ready?) (read-char))",
                   "(#t #<eof>)"));
    CU_ASSERT_STRING_EQUAL(output.text, "\"λx\"\n");
    CU_ASSERT_STRING_EQUAL(errors.text, "(1 2)");
    return MDN_OK;
}

TEST(a_callback_that_fails_raises_and_a_closed_port_opens_again) {
    session live;
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    capture output = {0};
    const char *input = "a!";
    mdn_interp_set_input(live.interp, give, &input);
    mdn_interp_set_output(live.interp, take, &output);
    session_expect(&live, "(read-line)",
                   "!read-line: cannot read standard input: Input/output error");
    session_expect(&live, "(display (make-string 100))",
                   "!display: cannot write to standard output: No space left on device");
    session_expect(&live, "(close-port (current-output-port)) (display 1)",
                   "!display: the port is closed");
    mdn_interp_set_output(live.interp, take, &output);
    session_run(&live, "(display 2)");
    mdn_interp_set_output(live.interp, NULL, NULL);
    session_expect(&live, "(display \"\") (newline) 3", "3");
    CU_ASSERT_STRING_EQUAL(output.text, "2");
    session_close(&live);
}
