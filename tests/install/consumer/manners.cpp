// A C++ host keeps its allocator, its signal handlers and its exceptions, even once the library has
// taken native backtraces and failed in several ways.
#include <midden/collector.h>
#include <midden/interp.h>
#include <midden/measure.h>
#include <midden/weak.h>

#include <csignal>
#include <dlfcn.h>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

std::vector<void (*)(int)> signal_handlers() {
    std::vector<void (*)(int)> handlers;
    for (int number = 1; number < 32; number++) {
        struct sigaction action = {};
        sigaction(number, nullptr, &action);
        handlers.push_back(action.sa_handler);
    }
    return handlers;
}

bool comes_from(const char *symbol, const char *library) {
    Dl_info place;
    return dladdr(dlsym(RTLD_DEFAULT, symbol), &place) != 0 &&
           std::string(place.dli_fname).find(library) != std::string::npos;
}

bool catches() {
    try {
        throw std::runtime_error("the host's own");
    } catch (const std::runtime_error &) {
        return true;
    }
}

mdn_status run(mdn_interp *interp, const std::string &source) {
    return mdn_interp_run_source(interp, "host", source.data(), source.size(), nullptr);
}

bool expect(bool holds, const char *collector, const char *claim) {
    if (!holds) {
        std::cerr << collector << ": expected that " << claim << '\n';
    }
    return holds;
}

bool is_polite(const char *collector) {
    const auto handlers = signal_handlers();
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector;
    options.heap_limit = 4 << 20;
    mdn_store *store = mdn_store_create(&options, nullptr);
    mdn_profiler *profiler = mdn_profiler_create(store, 4096, nullptr, nullptr);
    mdn_interp *interp = mdn_interp_create(store, nullptr, nullptr);

    bool polite =
        expect(run(interp, "(car 1)") == MDN_ERROR_PROGRAM, collector, "an error is a value") &&
        expect(run(interp, "(exit 9)") == MDN_OK && mdn_interp_outcome(interp)->exit_code == 9,
               collector, "exit returns") &&
        expect(run(interp, "(let loop ((all '())) (loop (cons 1 all)))") == MDN_ERROR_MEMORY,
               collector, "running out of memory is a value") &&
        expect(signal_handlers() == handlers, collector, "the signal handlers stay") &&
        expect(comes_from("malloc", "libc.so"), collector, "malloc stays") &&
        expect(comes_from("_Unwind_RaiseException", "libgcc_s") && catches(), collector,
               "exceptions stay");

    mdn_interp_destroy(interp);
    mdn_profiler_destroy(profiler);
    mdn_store_destroy(store);
    return polite;
}

} // namespace

int main() {
    for (size_t index = 0; mdn_collector_at(index) != nullptr; index++) {
        if (!is_polite(mdn_collector_at(index)->name)) {
            return 1;
        }
    }
    return 0;
}
