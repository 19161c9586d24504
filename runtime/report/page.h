/* The HTML report: one file that holds its style, its script and its data. */
#ifndef RUNTIME_REPORT_PAGE_H
#define RUNTIME_REPORT_PAGE_H

#include <jansson.h>
#include <stdbool.h>

/* Writes a template with its @STYLE@, @DATA@ and @SCRIPT@ filled in. `scripts` ends in NULL. Says
 * why when it fails. */
bool page_fill(const char *path, const char *template, const char *style, const json_t *data,
               const char *const *scripts);

/* `data` is as `compare --json` writes it, with a "history" in some results. Says why when it
 * fails. */
bool page_save(const json_t *data, const char *path);

/* The data of a page's text, or NULL. */
json_t *page_data(const char *page);

#endif
