#include "runtime/options/model.h"

#include <midden/interp.h>

const option model_engine_options[] = {
    {"engine", "vm|model", "the bytecode VM (default), or the textbook's environment model",
     option_choice, .offset = offsetof(mdn_interp_options, engine)},
    {"jit", "on|off|eager", "compile to native code what is hot (default), nothing, or everything",
     option_choice, .offset = offsetof(mdn_interp_options, jit)},
    {"perf-map", "off|on", "name native code in /tmp/perf-PID.map, for perf report", option_choice,
     .offset = offsetof(mdn_interp_options, perf_map), .implied = "on"},
    {0},
};

const option model_semantic_options[] = {
    {"scope", "lexical|dynamic", "where a free variable is looked up; dynamic selects the model",
     option_choice, .offset = offsetof(mdn_interp_options, scope)},
    {"strategy", "value|name|need", "when arguments are evaluated; name and need select the model",
     option_choice, .offset = offsetof(mdn_interp_options, strategy)},
    {0},
};
