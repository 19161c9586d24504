/* Stands in for the rest of this folder in a build without native code. */
#include "native.h"

bool native_attach(mdn_interp *interp) {
    (void)interp;
    return true;
}

const mdn_native_report *native_report(mdn_interp *interp) {
    (void)interp;
#ifdef __x86_64__
    static const mdn_native_report report = {.absence = "left out of this build"};
#else
    static const mdn_native_report report = {.absence = "there is no compiler for this processor"};
#endif
    return &report;
}
