/* The HTML report: one file that holds its style, its script and its data. */
#ifndef RUNTIME_REPORT_PAGE_H
#define RUNTIME_REPORT_PAGE_H

#include <jansson.h>
#include <stdbool.h>

/* `data` is as `compare --json` writes it, with a "history" in some results. Says why when it
 * fails. */
bool page_save(const json_t *data, const char *path);

/* The data of a page's text, or NULL. */
json_t *page_data(const char *page);

#endif
