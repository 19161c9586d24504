#include "runtime/report/page.h"

#include "runtime/output/file.h"
#include "runtime/output/format.h"
#include "runtime/output/program.h"

#include <stdlib.h>
#include <string.h>

extern const char template_report_html[];
extern const char template_report_css[];
extern const char template_report_charts_js[];
extern const char template_report_js[];

static const char data_opening[] = "<script id=\"data\" type=\"application/json\">";

/* In JSON a `<` can only be in a string, where its escape cannot end the script element. The rest
 * is printable ASCII, because HTML forbids controls and noncharacters. */
static char *embeddable(const json_t *data) {
    char *text =
        program_require(json_dumps(data, FORMAT_JSON_FLAGS | JSON_COMPACT | JSON_ENSURE_ASCII));
    char *escaped;
    size_t length;
    FILE *stream = program_require(open_memstream(&escaped, &length));
    for (const char *byte = text; *byte; byte++) {
        if (*byte == '<' || *byte == 0x7f) {
            fprintf(stream, "\\u%04x", (unsigned)*byte);
        } else {
            fputc(*byte, stream);
        }
    }
    fclose(stream);
    free(text);
    return program_require(escaped);
}

/* Writes the template up to `mark`, and returns what follows that. */
static const char *write_until(FILE *stream, const char *template, const char *mark) {
    const char *place = strstr(template, mark);
    fwrite(template, 1, (size_t)(place - template), stream);
    return place + strlen(mark);
}

bool page_fill(const char *path, const char *template, const char *style, const json_t *data,
               const char *const *scripts) {
    output file;
    if (!output_open(&file, path)) {
        return false;
    }
    char *text = embeddable(data);
    template = write_until(file.stream, template, "@STYLE@");
    fputs(style, file.stream);
    template = write_until(file.stream, template, "@DATA@");
    fputs(text, file.stream);
    template = write_until(file.stream, template, "@SCRIPT@");
    for (; *scripts; scripts++) {
        fputs(*scripts, file.stream);
    }
    fputs(template, file.stream);
    free(text);
    return output_commit(&file);
}

bool page_save(const json_t *data, const char *path) {
    const char *const scripts[] = {template_report_charts_js, template_report_js, NULL};
    return page_fill(path, template_report_html, template_report_css, data, scripts);
}

json_t *page_data(const char *page) {
    const char *start = strstr(page, data_opening);
    return start ? json_loads(start + strlen(data_opening), JSON_DISABLE_EOF_CHECK, NULL) : NULL;
}
