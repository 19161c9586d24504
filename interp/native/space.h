/* The memory for machine code. No page of it is ever writable and executable at once.
 *
 * It is one mapping, so that every jump reaches: data, the routines, the stubs and the compiled
 * code. A stub is a call of one routine, which tells from the return address which it
 * was; all are alike, so they are written a page at a time, ahead of their use. */
#ifndef INTERP_NATIVE_SPACE_H
#define INTERP_NATIVE_SPACE_H

#include "machine.h"

/* What one opening may use. */
enum { SPACE_BYTES_AT_ONCE = 1 << 14, SPACE_STUBS_AT_ONCE = 512 };

typedef struct stub {
    struct side_exit *exit;
    jump from;
    size_t hits; /* since its exit got code, while the jump still leads here */
} stub;

typedef struct code_space {
    uint8_t *data; /* a page that stays writable; NULL until the space is made */
    uint8_t *stubs;
    stub *records; /* of the stubs; here, since growing them would be a long stall */
    size_t stubs_written;
    uint8_t *start; /* of the compiled code */
    uint8_t *next;
    uint8_t *end;
    uint8_t *opened; /* the writable pages begin here */
    uint8_t *opened_end;
    bool refused; /* pages could not be had or made executable, and none may be run again */
} code_space;

/* Each of these is false if the system refuses. The first leaves the routines' page open. */
bool space_create(code_space *space, assembler *code);
/* Makes room at `next`, from the start of its page. False also when full. */
bool space_open(code_space *space);
/* Only the page or two that hold a jump. */
bool space_open_at(code_space *space, jump from);
bool space_close(code_space *space);
bool space_prepare_stubs(code_space *space, size_t used, const void *routine);

static inline bool space_is_open_at(const code_space *space, const uint8_t *from) {
    return from - STUB_BYTES >= space->opened && from <= space->opened_end;
}

void space_clear(code_space *space);
void space_destroy(code_space *space);

#endif
