#include "runtime/report/profile.h"

#include "runtime/output/file.h"
#include "runtime/output/program.h"

#include <inttypes.h>
#include <string.h>

enum {
    DEPTH_MAX = 48,
    NAME_BYTES_MAX = 64,
    PROGRAM_SAMPLE_BYTES = 64 * 1024,
    WORKLOAD_SAMPLE_BYTES = 1024 * 1024, /* C allocates faster, and unwinding costs more */
    SAMPLES_PER_HEAP = 64
};

/* Appends a frame. In folded stacks, semicolons and line breaks are syntax. */
static char *append_frame(char *end, const char *name) {
    size_t length = strnlen(name, NAME_BYTES_MAX);
    while (length > 0 && (name[length] & 0xc0) == 0x80) {
        length--; /* not in the middle of a character */
    }
    for (size_t index = 0; index < length; index++) {
        *end++ = (char)(name[index] == ';' || (unsigned char)name[index] < ' ' ? '_' : name[index]);
    }
    *end++ = ';';
    return end;
}

/* The procedures in progress, with direct recursion shown once, and then the object's type. */
static void name_site(void *context, mdn_value object, char *text, size_t capacity) {
    const observed_heap *heap = context;
    const char *names[DEPTH_MAX];
    char site[(DEPTH_MAX + 3) * (NAME_BYTES_MAX + 1)];
    size_t depth = mdn_interp_backtrace(heap->interp, names, DEPTH_MAX);
    char *end = depth == DEPTH_MAX ? append_frame(site, "...") : site;
    for (size_t index = depth; index-- > 0;) {
        if (index + 1 == depth || strcmp(names[index], names[index + 1]) != 0) {
            end = append_frame(end, names[index]);
        }
    }
    *end++ = '[';
    end = append_frame(end, observed_type_name(heap, object).text);
    snprintf(text, capacity, "%.*s]", (int)(end - 1 - site), site);
}

mdn_profiler *profile_start(observed_heap *heap, const host_settings *settings) {
    size_t sample_bytes = settings->heap_sample;
    if (sample_bytes == 0) {
        sample_bytes = heap->interp ? PROGRAM_SAMPLE_BYTES : WORKLOAD_SAMPLE_BYTES;
        /* Whatever fills a small heap must still show. */
        if (settings->heap_limit > 0 && settings->heap_limit / SAMPLES_PER_HEAP < sample_bytes) {
            sample_bytes = settings->heap_limit / SAMPLES_PER_HEAP;
        }
    }
    return program_require(
        mdn_profiler_create(heap->store, sample_bytes, heap->interp ? name_site : NULL, heap));
}

typedef struct folding {
    output file;
    size_t sites;
} folding;

static void fold_site(void *context, const char *site, uint64_t allocated_bytes,
                      uint64_t live_bytes) {
    folding *state = context;
    state->sites++;
    fprintf(state->file.stream, "allocated;%s %" PRIu64 "\n", site, allocated_bytes);
    if (live_bytes > 0) {
        fprintf(state->file.stream, "live;%s %" PRIu64 "\n", site, live_bytes);
    }
}

bool profile_save(mdn_profiler *profiler, const char *path) {
    folding state = {0};
    if (!output_open(&state.file, path)) {
        return false;
    }
    if (mdn_profiler_visit(profiler, fold_site, &state) != MDN_OK) {
        program_fail(0, "the heap profile lacks samples: the system refused memory for them");
    } else if (state.sites == 0) {
        program_fail(0, "the heap profile is empty; --heap-sample=1 samples every allocation");
    }
    return output_commit(&state.file);
}
