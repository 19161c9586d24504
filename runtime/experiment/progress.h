/* One line of progress, shown only if standard error is a terminal. */
#ifndef RUNTIME_EXPERIMENT_PROGRESS_H
#define RUNTIME_EXPERIMENT_PROGRESS_H

void progress_show(const char *format, ...) __attribute__((format(printf, 1, 2)));
void progress_clear(void);

#endif
