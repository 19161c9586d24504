/* A procedure that is added to the core must join the test of wrong arguments. */
#include "interp/instance/interp.h"
#include "interp/syntax/front.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>

static void write_name(void *stream, const char *name) {
    fprintf(stream, " |%s|", name);
}

static const char unlisted[] =
    "(define (known? name)"
    "  (or (memq name without-signature)"
    "      (pair? (filter (lambda (row) (memq name (car row))) signatures))"
    "      (not (guard (syntax (#t #f)) (procedure? (eval name (environment '(midden))))))))"
    "(if (< (length names) 300) 'too-few (filter (lambda (name) (not (known? name))) names))";

TEST(every_builtin_procedure_has_a_signature) {
    mdn_store *store = mdn_store_create(NULL, NULL);
    REQUIRE(store);
    mdn_interp *interp = mdn_interp_create(store, NULL, NULL);
    REQUIRE(interp);
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    REQUIRE(stream);
    fputs("(define names '(", stream);
    front_each_name(interp->front, write_name, stream);
    fprintf(stream, "))%s", unlisted);
    fclose(stream);

    mdn_value result = MDN_NONE;
    char missing[1024];
    CU_ASSERT_EQUAL(mdn_interp_run_file(interp, SIGNATURES_PATH, NULL), MDN_OK);
    CU_ASSERT_EQUAL(mdn_interp_run_source(interp, "names", text, length, &result), MDN_OK);
    mdn_interp_to_text(interp, result, missing, sizeof missing);
    printf("without a signature: %s\n", missing);
    CU_ASSERT_STRING_EQUAL(missing, "()");
    free(text);
    mdn_interp_destroy(interp);
    mdn_store_destroy(store);
}
