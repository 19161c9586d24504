/* The built-in collector BASE, with its hook HOOK replaced by TAMPER. */
#include <midden/collector.h>
#include <string.h>

static const mdn_collector *base;

/* Not const, unlike the header's declaration, because it is filled in when the file is loaded. */
MDN_API mdn_collector tampered __asm__("mdn_plugin");

static void ignore_write(void *self, mdn_value object, size_t slot, mdn_value value) {
    (void)self;
    (void)object;
    (void)slot;
    (void)value;
}

/* The write is counted as if it stored a number: the new referent's count stays one too low. */
static void miss_increment(void *self, mdn_value object, size_t slot, mdn_value value) {
    (void)value;
    base->write(self, object, slot, MDN_NONE);
}

/* The old referent is hidden from the collector: its count stays one too high. */
static void miss_decrement(void *self, mdn_value object, size_t slot, mdn_value value) {
    mdn_value old = mdn_gc_slots(object)[slot];
    mdn_gc_slots(object)[slot] = MDN_NONE;
    base->write(self, object, slot, value);
    mdn_gc_slots(object)[slot] = old;
}

static void collect_cheaply(void *self, mdn_collection *collection) {
    mdn_effort effort = collection->effort;
    collection->effort = MDN_EFFORT_CHEAP;
    base->collect(self, collection);
    collection->effort = effort;
}

__attribute__((constructor)) static void tamper(void) {
    for (size_t index = 0; !base || strcmp(base->name, BASE) != 0; index++) {
        base = mdn_collector_at(index);
    }
    tampered = *base;
    (void)ignore_write, (void)miss_increment, (void)miss_decrement, (void)collect_cheaply;
    tampered.HOOK = TAMPER;
}
