/* Ports on files, from opening to closing, and the file system. */
#include "interp/instance/buffer.h"
#include "interp/instance/keeper.h"
#include "port.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { INPUT_CAPACITY = 16384 };

static const char byte_order_mark[] = "\xef\xbb\xbf";

static const char *name_of(const file_port *file) {
    static const char *const standard[] = {"standard input", "standard output", "standard error"};
    return file->name ? file->name : standard[file->descriptor];
}

/* Keeps the first error until somebody can report it. */
static void record_write_error(file_port *file, mdn_error *error) {
    if (error->status == MDN_OK) {
        error->status = MDN_ERROR_PROGRAM;
        snprintf(error->message, sizeof error->message, "cannot write to %.300s: %s", name_of(file),
                 strerror(errno));
    }
}

static void flush_or_record(file_port *file, mdn_error *error) {
    if (file->stream && fflush(file->stream) != 0) {
        record_write_error(file, error);
    }
}

static void raise_recorded(mdn_interp *interp, const mdn_error *error) {
    if (error->status != MDN_OK) {
        poll_interrupt(interp);
        fail_with(interp, ERROR_FILE, VALUE_UNBOUND, "%s", error->message);
    }
}

/* Before a wait for input or a write to standard error, what was printed must show. */
static void flush_standard_output(library_state *library) {
    flush_or_record(file_standard(library, STANDARD_OUTPUT), &library->unreported);
}

static bool put(file_port *file, const char *bytes, size_t length) {
    if (file->callback.write) {
        errno = EIO; /* unless the callback knows better */
        return length == 0 || file->callback.write(file->callback.context, bytes, length);
    }
    file->library->unflushed = true;
    return length == 1 ? putc(*bytes, file->stream) != EOF
                       : fwrite(bytes, 1, length, file->stream) == length;
}

static ssize_t get(file_port *file, char *bytes, size_t room) {
    if (!file->callback.read) {
        return read(file->descriptor, bytes, room);
    }
    errno = 0;
    ssize_t count = file->callback.read(file->callback.context, bytes, room);
    errno = errno ? errno : EIO;
    return count <= (ssize_t)room ? count : -1;
}

void file_write(mdn_interp *interp, file_port *file, const char *bytes, size_t length) {
    if (file->stream == stderr) {
        flush_standard_output(file->library);
    }
    file->mid_line = length > 0 ? bytes[length - 1] != '\n' : file->mid_line;
    if (!put(file, bytes, length)) {
        mdn_error error = {0};
        record_write_error(file, &error);
        raise_recorded(interp, &error);
    }
}

void file_flush(mdn_interp *interp, file_port *file) {
    mdn_error error = {0};
    flush_or_record(file, &error);
    raise_recorded(interp, &error);
}

bool library_flush(mdn_interp *interp, mdn_error *error) {
    library_state *library = interp->library;
    if (library->unflushed) {
        library->unflushed = false;
        for (file_port *file = library->open_files; file; file = file->next) {
            flush_or_record(file, &library->unreported);
        }
    }
    if (library->unreported.status == MDN_OK) {
        return true;
    }
    *error = library->unreported;
    library->unreported.status = MDN_OK;
    return false;
}

static void skip_byte_order_mark(file_port *file) {
    size_t length = sizeof byte_order_mark - 1;
    size_t known = file->port.end < length ? file->port.end : length;
    bool may_be_mark = memcmp(file->bytes, byte_order_mark, known) == 0;
    file->started = !may_be_mark || known == length;
    file->port.start = may_be_mark && known == length ? length : 0;
}

void file_fill(mdn_interp *interp, file_port *file, size_t wanted) {
    port *state = &file->port;
    if (!file->bytes && !(file->bytes = malloc(INPUT_CAPACITY))) {
        file->error = ENOMEM;
        return;
    }
    if (!file->name) {
        flush_standard_output(file->library);
    }
    while ((state->end - state->start < wanted || !file->started) && !file->at_end &&
           !file->error) {
        state->end -= state->start;
        memmove(file->bytes, file->bytes + state->start, state->end);
        state->start = 0;
        ssize_t count = get(file, file->bytes + state->end, INPUT_CAPACITY - state->end);
        if (count > 0) {
            state->end += (size_t)count;
        } else if (count == 0) {
            file->at_end = true;
        } else if (errno != EINTR || atomic_load(&interp->interrupted)) {
            file->error = errno;
        }
        if (!file->started) {
            skip_byte_order_mark(file);
        }
    }
}

void file_check(mdn_interp *interp, file_port *file) {
    int error = file->error;
    if (MDN_UNLIKELY(error)) {
        file->error = 0;
        poll_interrupt(interp);
        if (error == ENOMEM) {
            fail_memory(interp);
        }
        fail_with(interp, ERROR_FILE, VALUE_UNBOUND, "cannot read %.300s: %s", name_of(file),
                  error == EILSEQ ? "it is not UTF-8 text; convert it, or use a binary port"
                                  : strerror(error));
    }
}

bool file_is_ready(const file_port *file) {
    return file->port.start < file->port.end || file->at_end || file->callback.read ||
           poll(&(struct pollfd){file->descriptor, POLLIN, 0}, 1, 0) > 0;
}

static void link_open(library_state *library, file_port *file) {
    file->library = library;
    file->port.traits |= PORT_OPEN;
    file->started = (file->port.traits & PORT_BINARY) != 0;
    file->next = library->open_files;
    if (file->next) {
        file->next->previous = file;
    }
    library->open_files = file;
}

static void close_or_record(file_port *file, mdn_error *error) {
    if (!(file->port.traits & PORT_OPEN)) {
        return;
    }
    if (!file->name) {
        flush_or_record(file, error);
    } else if (!file->stream) {
        close(file->descriptor);
    } else if (fclose(file->stream) != 0) {
        record_write_error(file, error);
    }
    *(file->previous ? &file->previous->next : &file->library->open_files) = file->next;
    if (file->next) {
        file->next->previous = file->previous;
    }
    free(file->name);
    free(file->bytes);
    *file = (file_port){.port.traits = file->port.traits & ~PORT_OPEN};
}

void file_close(mdn_interp *interp, file_port *file) {
    mdn_error error = {0};
    close_or_record(file, &error);
    raise_recorded(interp, &error);
}

typedef struct kept_file {
    keeper_duty duty;
    file_port file;
} kept_file;

static void close_dropped(mdn_interp *interp, keeper_duty *duty) {
    close_or_record(&((kept_file *)duty)->file, &interp->library->unreported);
    free(duty);
}

/* Gives a new port a file that is not open yet. False when out of memory. */
static bool attach_file(mdn_interp *interp, mdn_value object, unsigned traits) {
    keeper *owner = mdn_is_ref(object) ? keeper_create(interp, NULL) : NULL;
    kept_file *kept = owner ? calloc(1, sizeof *kept) : NULL;
    if (!kept) {
        return false;
    }
    kept->file.port.traits = traits | PORT_FILE;
    keeper_add_duty(owner, &kept->duty, close_dropped);
    keeper_account(owner, sizeof *kept);
    set_slot(interp, object, 0, owner->object);
    *(file_link *)mdn_bytes(object) = (file_link){{.traits = PORT_FILE}, &kept->file};
    return true;
}

void file_redirect(library_state *library, standard_port which, port_callback callback) {
    FILE *const streams[] = {NULL, stdout, stderr};
    file_port *file = file_standard(library, which);
    close_or_record(file, &library->unreported);
    unsigned traits = PORT_FILE | PORT_TEXTUAL | (streams[which] ? PORT_OUTPUT : PORT_INPUT);
    *file = (file_port){.port.traits = traits,
                        .stream = callback.write ? NULL : streams[which],
                        .descriptor = (int)which,
                        .callback = callback};
    link_open(library, file);
}

bool file_open_standard_ports(mdn_interp *interp) {
    library_state *library = interp->library;
    for (int which = 0; which < STANDARD_PORT_COUNT; which++) {
        mdn_value object = mdn_store_malloc_unmeasured(
            interp->store, mdn_shape_of(TYPE_PORT, 1, sizeof(file_link)), NULL);
        mdn_value parameter = mdn_store_malloc_unmeasured(
            interp->store, mdn_shape_of(TYPE_PARAMETER, 2, 0), (mdn_value[]){object, VALUE_FALSE});
        if (!attach_file(interp, keep_for_good(interp, object), 0) ||
            !mdn_is_ref(keep_for_good(interp, parameter))) {
            return false;
        }
        library->standard_ports[which] = object;
        library->port_parameters[which] = parameter;
        file_redirect(library, which, (port_callback){0});
    }
    return true;
}

static const char *path_of(byte_buffer *path, mdn_value string) {
    fail_if_confined(path->interp);
    need_string(path->interp, string);
    buffer_append_characters(path, string_characters(string), string_length(string));
    if (memchr(path->bytes, 0, path->length)) {
        fail_with(path->interp, ERROR_FILE, string, "a file name cannot hold a null character:");
    }
    buffer_append_byte(path, '\0');
    return path->bytes;
}

static _Noreturn void fail_on_file(mdn_interp *interp, mdn_value name, int error) {
    poll_interrupt(interp);
    fail_with(interp, ERROR_FILE, name, "%s:", strerror(error));
}

/* Returns an errno. */
static int try_open(file_port *file, const char *path) {
    if (file->port.traits & PORT_OUTPUT) {
        file->stream = fopen(path, "we");
        return file->stream ? 0 : errno;
    }
    struct stat status;
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (file->descriptor < 0) {
        return errno;
    }
    if (fstat(file->descriptor, &status) == 0 && S_ISDIR(status.st_mode)) {
        close(file->descriptor);
        return EISDIR;
    }
    return 0;
}

/* The port is made first, so that running out of memory neither leaks nor empties a file. */
static mdn_value open_file(mdn_interp *interp, const mdn_value *name, unsigned traits) {
    BUFFER(interp, path);
    path_of(&path, *name);
    ROOTED(interp, object, make_object(interp, TYPE_PORT, 1, sizeof(file_link), NULL));
    file_port *file = attach_file(interp, object, traits) ? file_of(object) : NULL;
    if (!file || !(file->name = strdup(path.bytes))) {
        fail_memory(interp);
    }
    int error = try_open(file, path.bytes);
    if ((error == EMFILE || error == ENFILE) &&
        mdn_store_collect(interp->store, interp->roots) == MDN_OK) {
        keepers_sweep(interp, SIZE_MAX); /* dropped ports give their descriptors back */
        error = try_open(file, path.bytes);
    }
    if (error) {
        free(file->name);
        fail_on_file(interp, *name, error);
    }
    link_open(interp->library, file);
    return object;
}

PRIMITIVE(open_text_input) {
    return open_file(interp, arguments, PORT_INPUT | PORT_TEXTUAL);
}

PRIMITIVE(open_binary_input) {
    return open_file(interp, arguments, PORT_INPUT | PORT_BINARY);
}

PRIMITIVE(open_text_output) {
    return open_file(interp, arguments, PORT_OUTPUT | PORT_TEXTUAL);
}

PRIMITIVE(open_binary_output) {
    return open_file(interp, arguments, PORT_OUTPUT | PORT_BINARY);
}

PRIMITIVE(file_exists) {
    BUFFER(interp, path);
    return from_bool(access(path_of(&path, arguments[0]), F_OK) == 0);
}

PRIMITIVE(file_delete) {
    BUFFER(interp, path);
    if (unlink(path_of(&path, arguments[0])) != 0) {
        fail_on_file(interp, arguments[0], errno);
    }
    return VALUE_UNSPECIFIED;
}

const primitive file_primitives[] = {
    {"open-input-file", open_text_input, 1, 1},
    {"open-binary-input-file", open_binary_input, 1, 1},
    {"open-output-file", open_text_output, 1, 1},
    {"open-binary-output-file", open_binary_output, 1, 1},
    {"file-exists?", file_exists, 1, 1},
    {"delete-file", file_delete, 1, 1},
    {0},
};
