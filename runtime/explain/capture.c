#include "runtime/explain/capture.h"

#include "runtime/output/format.h"
#include "runtime/output/program.h"

#include <string.h>
#include <unistd.h>

enum { BYTES_PER_STEP = 4000 };

bool capture_start(output_capture *capture) {
    capture->file = tmpfile();
    int original = capture->file ? dup(STDOUT_FILENO) : -1;
    capture->original = original >= 0 ? fdopen(original, "w") : NULL;
    if (!capture->original || dup2(fileno(capture->file), STDOUT_FILENO) < 0) {
        program_fail(0, "cannot set the program's output aside: %m");
        return false;
    }
    return true;
}

json_t *capture_take(output_capture *capture) {
    (void)fflush(stdout);
    int file = fileno(capture->file);
    char text[BYTES_PER_STEP + sizeof "..."];
    off_t written = lseek(file, 0, SEEK_CUR);
    ssize_t length =
        pread(file, text, written < BYTES_PER_STEP ? (size_t)written : BYTES_PER_STEP, 0);
    length = length < 0 ? 0 : length;
    (void)snprintf(text + length, sizeof "...", "%s", written > length ? "..." : "");
    lseek(file, 0, SEEK_SET);
    return format_string(text);
}

bool capture_stop(output_capture *capture) {
    (void)fflush(stdout);
    dup2(fileno(capture->original), STDOUT_FILENO);
    (void)fclose(capture->file);
    bool lost = ferror(capture->original) != 0;
    return fclose(capture->original) == 0 && !lost;
}
