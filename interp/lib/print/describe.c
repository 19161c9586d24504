/* Values as short text, for messages. */
#include "printer.h"

typedef struct description {
    mdn_value value;
    bool write;
    char *text;
    size_t size;
    size_t limit;
    size_t length;
} description;

static void describe(mdn_interp *interp, void *context) {
    static const char ellipsis[] = "...";
    description *wanted = context;
    BUFFER(interp, text);
    print_job job = {&text, wanted->write ? PRINT_WRITE : PRINT_DISPLAY, .limit = wanted->limit};
    printer_print(&job, wanted->value);
    wanted->length = text.length;
    if (wanted->size == 0) {
        return;
    }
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

size_t library_measure(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size,
                       size_t limit) {
    description wanted = {value, write, buffer, size, limit, 0};
    if (size > 0) {
        buffer[0] = '\0';
    }
    return failure_catch(interp, describe, &wanted) ? wanted.length : 0;
}

void library_describe(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size) {
    library_measure(interp, value, write, buffer, size, size);
}
