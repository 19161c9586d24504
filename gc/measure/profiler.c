/* The sampling heap profiler. An object of S bytes is sampled with the probability 1 - e^(-S/mean),
 * so counting each sample as S over that probability estimates every site's bytes without bias.
 * An identity follows each sample through collections, to tell whether it still lives. */
#include "base/array.h"
#include "base/backtrace.h"
#include "gc/measure/native_sites.h"
#include "gc/store/heap.h"

#include <math.h>
#include <midden/measure.h>
#include <midden/weak.h>

enum { SITE_TEXT_BYTES = 4096, FIRST_PRUNING = 1024 };

typedef struct sample {
    uint64_t identity;
    site *origin;
    double bytes;
} sample;

struct mdn_profiler {
    mdn_store *store;
    double sample_bytes;
    mdn_site_namer *namer;
    void *context;
    unwinder unwinder;
    site_table sites;
    ARRAY_OF(sample) samples;
    size_t next_pruning;
    bool lost_samples;
};

static void forget_dead_samples(mdn_profiler *profiler) {
    size_t kept = 0;
    for (size_t index = 0; index < profiler->samples.count; index++) {
        sample taken = profiler->samples.items[index];
        if (mdn_is_ref(weak_peek(heap_of(profiler->store), taken.identity))) {
            profiler->samples.items[kept++] = taken;
        }
    }
    profiler->samples.count = kept;
    profiler->next_pruning = 2 * kept + FIRST_PRUNING;
}

static site *current_site(mdn_profiler *profiler, mdn_value object) {
    if (profiler->namer) {
        char text[SITE_TEXT_BYTES];
        text[0] = '\0';
        profiler->namer(profiler->context, object, text, sizeof text);
        return sites_intern(&profiler->sites, text, strlen(text) + 1);
    }
    void *addresses[BACKTRACE_DEPTH_MAX];
    size_t depth = backtrace_capture(&profiler->unwinder, addresses, BACKTRACE_DEPTH_MAX);
    return sites_intern(&profiler->sites, addresses, depth * sizeof *addresses);
}

static void take_sample(void *context, mdn_value object) {
    mdn_profiler *profiler = context;
    if (profiler->samples.count >= profiler->next_pruning) {
        forget_dead_samples(profiler);
    }
    sample taken = {mdn_store_identity(profiler->store, object), current_site(profiler, object),
                    (double)mdn_object_size(object)};
    if (profiler->sample_bytes > 0) {
        taken.bytes /= -expm1(-taken.bytes / profiler->sample_bytes);
    }
    if (taken.identity && taken.origin && ARRAY_PUSH(profiler->samples, taken)) {
        taken.origin->allocated_bytes += taken.bytes;
    } else {
        profiler->lost_samples = true;
    }
}

mdn_profiler *mdn_profiler_create(mdn_store *store, size_t sample_bytes, mdn_site_namer *namer,
                                  void *context) {
    mdn_profiler *profiler = malloc(sizeof *profiler);
    mdn_listener listener = {.size = sizeof listener,
                             .context = profiler,
                             .allocation = take_sample,
                             .sample_bytes = sample_bytes};
    if (!profiler || mdn_store_listen(store, &listener) != MDN_OK) {
        free(profiler);
        return NULL;
    }
    *profiler = (mdn_profiler){
        .store = store, .sample_bytes = (double)sample_bytes, .namer = namer, .context = context};
    if (!namer) {
        profiler->unwinder = unwinder_open();
    }
    return profiler;
}

void mdn_profiler_destroy(mdn_profiler *profiler) {
    if (profiler) {
        mdn_store_unlisten(profiler->store, profiler);
        unwinder_close(&profiler->unwinder);
        sites_destroy(&profiler->sites);
        free(profiler->samples.items);
        free(profiler);
    }
}

static void total_live_bytes(mdn_profiler *profiler) {
    site_table *sites = &profiler->sites;
    for (site *entry = sites_next(sites, NULL); entry; entry = sites_next(sites, entry)) {
        entry->live_bytes = 0;
    }
    forget_dead_samples(profiler);
    for (size_t index = 0; index < profiler->samples.count; index++) {
        profiler->samples.items[index].origin->live_bytes += profiler->samples.items[index].bytes;
    }
}

mdn_status mdn_profiler_visit(mdn_profiler *profiler, mdn_site_visitor *visit, void *context) {
    LOCKED(profiler->store);
    total_live_bytes(profiler);
    site_table named = {0};
    bool whole = profiler->namer || native_sites_name(&profiler->sites, &named);
    const site_table *sites = profiler->namer ? &profiler->sites : &named;
    for (const site *entry = sites_next(sites, NULL); entry; entry = sites_next(sites, entry)) {
        visit(context, (const char *)entry->key, (uint64_t)llround(entry->allocated_bytes),
              (uint64_t)llround(entry->live_bytes));
    }
    sites_destroy(&named);
    return whole && !profiler->lost_samples ? MDN_OK : MDN_ERROR_MEMORY;
}
