#include "runtime/output/file.h"

#include "runtime/output/program.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool refuse(const char *path, const char *reason) {
    program_fail(0, "cannot write '%s': %s", path, reason);
    return false;
}

static bool same_file(const struct stat *left, const struct stat *right) {
    return left->st_dev == right->st_dev && left->st_ino == right->st_ino;
}

/* The standard stream that the path stands for, as /dev/stdout does, or NULL. */
static FILE *standard_stream(const char *path) {
    struct stat named;
    struct stat open;
    if (strcmp(path, "-") == 0) {
        return stdout;
    }
    if (stat(path, &named) != 0) {
        return NULL;
    }
    if (fstat(STDOUT_FILENO, &open) == 0 && same_file(&named, &open)) {
        return stdout;
    }
    return fstat(STDERR_FILENO, &open) == 0 && same_file(&named, &open) ? stderr : NULL;
}

FILE *output_for_text(const char *const *paths, size_t count) {
    for (size_t index = 0; index < count; index++) {
        if (paths[index] && standard_stream(paths[index]) == stdout) {
            return stderr;
        }
    }
    return stdout;
}

bool output_would_replace(const char *path) {
    struct stat status;
    return !standard_stream(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           status.st_size > 0;
}

/* An absolute name without links for a file that need not exist; NULL if its folder does not. */
static char *resolve(const char *path) {
    char *resolved = realpath(path, NULL);
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    if (resolved || errno != ENOENT || !*name) {
        return resolved;
    }
    char *copy = program_format("%s", path);
    char *folder = realpath(dirname(copy), NULL);
    resolved = folder ? program_format("%s/%s", folder, name) : NULL;
    free(folder);
    free(copy);
    return resolved;
}

/* Creates a file beside the destination, with the destination's permissions. */
static FILE *open_draft(output *file) {
    static const char suffix[] = ".partial";
    struct stat earlier;
    file->destination = resolve(file->path);
    if (!file->destination) {
        return NULL;
    }
    int folder_length = (int)(strrchr(file->destination, '/') - file->destination);
    file->draft = program_format("%.*s/midden-XXXXXX%s", folder_length, file->destination, suffix);
    int descriptor = mkostemps(file->draft, sizeof suffix - 1, O_CLOEXEC);
    if (descriptor >= 0 && stat(file->destination, &earlier) == 0) {
        fchmod(descriptor, earlier.st_mode & ACCESSPERMS);
    }
    return descriptor < 0 ? NULL : fdopen(descriptor, "w");
}

static void forget(output *file) {
    free(file->draft);
    free(file->destination);
    *file = (output){0};
}

bool output_open(output *file, const char *path) {
    *file = (output){.path = path, .stream = standard_stream(path)};
    if (!file->stream) {
        struct stat status;
        file->created = lstat(path, &status) != 0;
        file->stream = output_would_replace(path) ? open_draft(file) : fopen(path, "we");
    }
    if (!file->stream) {
        refuse(path, strerror(errno));
        forget(file);
    }
    return file->stream != NULL;
}

static bool close_stream(FILE *stream) {
    bool written = fflush(stream) == 0 && !ferror(stream);
    return (stream == stdout || stream == stderr || fclose(stream) == 0) && written;
}

bool output_commit(output *file) {
    errno = 0;
    bool saved =
        close_stream(file->stream) && (!file->draft || rename(file->draft, file->destination) == 0);
    if (!saved) {
        refuse(file->path, strerror(errno ? errno : EIO));
        if (file->draft) {
            unlink(file->draft);
        }
    }
    forget(file);
    return saved;
}

void output_abandon(output *file) {
    if (file->stream) {
        close_stream(file->stream);
    }
    if (file->draft || file->created) {
        unlink(file->draft ? file->draft : file->path);
    }
    forget(file);
}

/* Permission bits do not tell the whole story, so this tries, and removes what it made. */
static bool check_writable(const char *path) {
    struct stat status;
    if (standard_stream(path)) {
        return true;
    }
    bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode)) {
        return refuse(path, strerror(EISDIR));
    }
    if (exists && access(path, W_OK) != 0) {
        return refuse(path, strerror(errno));
    }
    if (exists && !output_would_replace(path)) {
        return true; /* opening a pipe would be noticed by its reader */
    }
    output trial = {.path = path};
    trial.stream = open_draft(&trial);
    bool writable = trial.stream || refuse(path, strerror(errno));
    output_abandon(&trial);
    return writable;
}

/* Whether writing one path would overwrite the other. Devices and pipes can be shared. */
static bool collide(const char *left, const char *right) {
    struct stat status;
    if (!left || !right || standard_stream(left) ||
        (stat(left, &status) == 0 && !S_ISREG(status.st_mode))) {
        return false;
    }
    char *names[] = {resolve(left), resolve(right)};
    bool same = names[0] && names[1] && strcmp(names[0], names[1]) == 0;
    free(names[0]);
    free(names[1]);
    return same;
}

bool output_check(const char *const *paths, size_t count, const char *input) {
    for (size_t index = 0; index < count; index++) {
        if (paths[index] && !check_writable(paths[index])) {
            return false;
        }
        if (collide(paths[index], input)) {
            return refuse(paths[index], "it is the program to be run");
        }
        for (size_t other = 0; other < index; other++) {
            if (collide(paths[index], paths[other])) {
                return refuse(paths[index], "two options name it");
            }
        }
    }
    return true;
}
