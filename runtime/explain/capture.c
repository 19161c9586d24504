#include "runtime/explain/capture.h"

#include "runtime/output/format.h"
#include "runtime/output/program.h"

#include <string.h>
#include <sys/param.h>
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
    static const char ellipsis[] = "...";
    (void)fflush(stdout);
    int file = fileno(capture->file);
    char text[BYTES_PER_STEP + sizeof ellipsis];
    off_t written = lseek(file, 0, SEEK_CUR);
    ssize_t length = pread(file, text, (size_t)MIN(written, BYTES_PER_STEP + 1), 0);
    length = MAX(length, 0);
    if (length > BYTES_PER_STEP) {
        do {
            length--;
        } while (length > 0 && (text[length] & 0xc0) == 0x80);
        memcpy(text + length, ellipsis, sizeof ellipsis);
        length += sizeof ellipsis - 1;
    }
    lseek(file, 0, SEEK_SET);
    return format_visible_bytes(text, (size_t)length);
}

bool capture_stop(output_capture *capture) {
    (void)fflush(stdout);
    dup2(fileno(capture->original), STDOUT_FILENO);
    (void)fclose(capture->file);
    bool lost = ferror(capture->original) != 0;
    return fclose(capture->original) == 0 && !lost;
}
