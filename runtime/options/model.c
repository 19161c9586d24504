#include "runtime/options/model.h"

#include <midden/interp.h>

const option model_engine_options[] = {
    {"engine", "vm|model", "the bytecode VM (default), or the textbook's environment model",
     option_choice, .offset = offsetof(mdn_interp_options, engine)},
    {0},
};

const option model_semantic_options[] = {
    {"scope", "lexical|dynamic", "where a free variable is looked up; dynamic selects the model",
     option_choice, .offset = offsetof(mdn_interp_options, scope)},
    {"strategy", "value|name|need", "when arguments are evaluated; name and need select the model",
     option_choice, .offset = offsetof(mdn_interp_options, strategy)},
    {0},
};
