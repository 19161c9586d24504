/* Opens the library privately at run time, as a language's foreign interface would, and uses it
 * with each collector and a plug-in. Usage: late_loader LIBRARY PLUGIN */
#include <midden/collector.h>

#include <dlfcn.h>
#include <stdio.h>

#define FIND(library, name) ((__typeof__(name) *)dlsym(library, #name))

static bool works(void *library, const char *collector) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector;
    mdn_error error;
    mdn_store *store = FIND(library, mdn_store_create)(&options, &error);
    if (!store) {
        fprintf(stderr, "%s: %s\n", collector, error.message);
        return false;
    }
    mdn_value kept = FIND(library, mdn_store_malloc_filled)(store, NULL, mdn_shape_of(1, 3, 0),
                                                            mdn_from_int(42));
    mdn_frame roots = mdn_frame_of(NULL, &kept, 1);
    bool intact = FIND(library, mdn_store_collect)(store, &roots) == MDN_OK &&
                  mdn_to_int(mdn_store_apply(store, kept, 2)) == 42;
    FIND(library, mdn_store_destroy)(store);
    return intact;
}

int main(int argc, char **argv) {
    void *library = argc == 3 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : NULL;
    if (!library) {
        fprintf(stderr, "%s\n", argc == 3 ? dlerror() : "usage: late_loader LIBRARY PLUGIN");
        return 1;
    }
    bool all_work = true;
    for (size_t index = 0; FIND(library, mdn_collector_at)(index); index++) {
        all_work &= works(library, FIND(library, mdn_collector_at)(index)->name);
    }
    return all_work && works(library, argv[2]) && dlclose(library) == 0 ? 0 : 1;
}
