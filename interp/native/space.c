#include "space.h"

#include <sys/mman.h>

enum {
    PAGE = 4096,
    STUB_SPACE = STUB_BYTES << 20,
    RECORD_SPACE = sizeof(stub) << 20,
    CODE_SPACE = 64 << 20,
    WHOLE_SPACE = RECORD_SPACE + 2 * PAGE + STUB_SPACE + CODE_SPACE
};

static uint8_t *page_of(const uint8_t *address) {
    return (uint8_t *)((uintptr_t)address / PAGE * PAGE);
}

static bool protect(code_space *space, int access) {
    space->refused |=
        mprotect(space->opened, (size_t)(space->opened_end - space->opened), access) != 0;
    return !space->refused;
}

static bool open_pages(code_space *space, const uint8_t *from, const uint8_t *to) {
    space->opened = page_of(from);
    space->opened_end = page_of(to + PAGE - 1);
    return protect(space, PROT_READ | PROT_WRITE);
}

bool space_close(code_space *space) {
    return protect(space, PROT_READ | PROT_EXEC);
}

bool space_create(code_space *space, assembler *code) {
    uint8_t *data =
        mmap(NULL, WHOLE_SPACE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (data == MAP_FAILED) {
        space->refused = true;
        return false;
    }
    madvise(data, WHOLE_SPACE, MADV_NOHUGEPAGE); /* a huge page would be a long stall */
    uint8_t *stubs = data + RECORD_SPACE + 2 * PAGE;
    *space = (code_space){.data = data,
                          .stubs = stubs,
                          .records = (stub *)(data + PAGE),
                          .start = stubs + STUB_SPACE,
                          .end = data + WHOLE_SPACE};
    space->next = space->start;
    code->next = stubs - PAGE;
    return open_pages(space, data, code->next) && open_pages(space, code->next, stubs);
}

bool space_open(code_space *space) {
    const uint8_t *end = space->next + SPACE_BYTES_AT_ONCE;
    return end <= space->end && open_pages(space, space->next, end);
}

bool space_open_at(code_space *space, jump from) {
    return open_pages(space, from - STUB_BYTES, from);
}

bool space_prepare_stubs(code_space *space, size_t used, const void *routine) {
    if (used + SPACE_STUBS_AT_ONCE <= space->stubs_written) {
        return true;
    }
    assembler code = {space->stubs + space->stubs_written * STUB_BYTES};
    const uint8_t *end = page_of(code.next + SPACE_STUBS_AT_ONCE * STUB_BYTES + PAGE);
    if (end > space->start || !open_pages(space, code.next, end)) {
        return false;
    }
    for (; code.next + STUB_BYTES <= end; space->stubs_written++) {
        put_call(&code, routine);
    }
    return space_close(space);
}

void space_clear(code_space *space) {
    madvise(space->start, (size_t)(space->next - space->start), MADV_DONTNEED);
    space->next = space->start;
}

void space_destroy(code_space *space) {
    if (space->data) {
        munmap(space->data, WHOLE_SPACE);
    }
}
