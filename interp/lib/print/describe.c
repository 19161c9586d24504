/* Values as short text, for messages. */
#include "printer.h"

typedef struct description {
    mdn_value value;
    bool write;
    char *text;
    size_t size;
} description;

static void describe(mdn_interp *interp, void *context) {
    static const char ellipsis[] = "...";
    const description *wanted = context;
    BUFFER(interp, text);
    print_job job = {&text, wanted->write ? PRINT_WRITE : PRINT_DISPLAY, .limit = wanted->size};
    printer_print(&job, wanted->value);
    if (text.length >= wanted->size) {
        bool has_room = wanted->size >= sizeof ellipsis;
        text.length = wanted->size - (has_room ? sizeof ellipsis : 1);
        while (text.length > 0 && (text.bytes[text.length] & 0xc0) == 0x80) {
            text.length--;
        }
        buffer_append_text(&text, has_room ? ellipsis : "");
    }
    memcpy(wanted->text, text.bytes, text.length);
    wanted->text[text.length] = '\0';
}

void library_describe(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size) {
    if (size > 0) {
        buffer[0] = '\0';
        failure_catch(interp, describe, &(description){value, write, buffer, size});
    }
}
