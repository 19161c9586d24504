#include "runtime/report/page.h"

#include "runtime/output.h"
#include "runtime/program.h"
#include "runtime/report/format.h"

#include <stdlib.h>
#include <string.h>

extern const char template_report_html[];
extern const char template_report_css[];
extern const char template_report_charts_js[];
extern const char template_report_js[];

static const char data_opening[] = "<script id=\"data\" type=\"application/json\">";

/* In JSON a `<` can only be in a string, where its escape cannot end the script element. */
static char *embeddable(const json_t *data) {
    char *text = program_require(json_dumps(data, FORMAT_JSON_FLAGS | JSON_COMPACT));
    char *escaped;
    size_t length;
    FILE *stream = program_require(open_memstream(&escaped, &length));
    for (const char *byte = text; *byte; byte++) {
        if (*byte == '<') {
            fputs("\\u003c", stream);
        } else {
            fputc(*byte, stream);
        }
    }
    fclose(stream);
    free(text);
    return program_require(escaped);
}

bool page_save(const json_t *data, const char *path) {
    output file;
    if (!output_open(&file, path)) {
        return false;
    }
    char *text = embeddable(data);
    /* In the order of their places in the template. */
    const char *const fillings[][2] = {{"@STYLE@", template_report_css},
                                       {"@DATA@", text},
                                       {"@CHARTS@", template_report_charts_js},
                                       {"@SCRIPT@", template_report_js}};
    const char *rest = template_report_html;
    for (size_t index = 0; index < sizeof fillings / sizeof *fillings; index++) {
        const char *place = strstr(rest, fillings[index][0]);
        fprintf(file.stream, "%.*s%s", (int)(place - rest), rest, fillings[index][1]);
        rest = place + strlen(fillings[index][0]);
    }
    fputs(rest, file.stream);
    free(text);
    return output_commit(&file);
}

json_t *page_data(const char *page) {
    const char *start = strstr(page, data_opening);
    return start ? json_loads(start + strlen(data_opening), JSON_DISABLE_EOF_CHECK, NULL) : NULL;
}
