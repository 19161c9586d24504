/* The options that choose how programs are evaluated: tables over mdn_interp_options. */
#ifndef RUNTIME_OPTIONS_MODEL_H
#define RUNTIME_OPTIONS_MODEL_H

#include "runtime/options/option.h"

extern const option model_engine_options[];   /* --engine, --jit and --perf-map */
extern const option model_semantic_options[]; /* --scope and --strategy */

// clang-format off
#define MODEL_GROUPS(offset) \
    {"Evaluation", model_engine_options, offset}, {NULL, model_semantic_options, offset}
// clang-format on

#endif
