/* Finds the most paused time in any window of one length, as pauses arrive, in fixed memory.
 *
 * Sliding a window until it ends where a pause ends never lowers its paused time, so only those
 * windows are tried. Pauses that end within a thousandth of the length are remembered as one, as if
 * they ran back to back up to the last one's end. That can only overstate, by that thousandth. */
#ifndef GC_MEASURE_WINDOW_H
#define GC_MEASURE_WINDOW_H

#include <stddef.h>
#include <stdint.h>

enum { WINDOW_GRAINS = 1000, WINDOW_MARKS = 1024 };

typedef struct window_mark {
    uint64_t end_ns;
    uint64_t paused_ns; /* in all the time up to end_ns */
} window_mark;

/* Starts zeroed but for its length. */
typedef struct sliding_window {
    uint64_t length_ns;
    uint64_t most_paused_ns;
    uint64_t grain_end_ns; /* a pause that ends before this joins the newest mark */
    uint64_t expired_ns;   /* paused_ns of the last mark that left the window */
    size_t oldest;         /* positions in the ring, before wrapping */
    size_t next;
    window_mark marks[WINDOW_MARKS];
} sliding_window;

static inline void window_add(sliding_window *self, window_mark mark) {
    uint64_t start_ns = mark.end_ns > self->length_ns ? mark.end_ns - self->length_ns : 0;
    while (self->oldest != self->next &&
           self->marks[self->oldest % WINDOW_MARKS].end_ns <= start_ns) {
        self->expired_ns = self->marks[self->oldest++ % WINDOW_MARKS].paused_ns;
    }
    if (mark.end_ns >= self->grain_end_ns || self->oldest == self->next) {
        self->grain_end_ns = mark.end_ns + self->length_ns / WINDOW_GRAINS + 1;
        self->next++;
    }
    self->marks[(self->next - 1) % WINDOW_MARKS] = mark;

    /* The oldest mark may straddle the window's start. */
    const window_mark *oldest = &self->marks[self->oldest % WINDOW_MARKS];
    uint64_t whole = oldest->paused_ns - self->expired_ns;
    uint64_t room = oldest->end_ns - start_ns;
    uint64_t paused = mark.paused_ns - oldest->paused_ns + (whole < room ? whole : room);
    if (paused > self->most_paused_ns) {
        self->most_paused_ns = paused;
    }
}

#endif
