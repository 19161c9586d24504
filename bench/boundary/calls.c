/* Times calls between C and Midden's language, and between C and Lua 5.4.
 *
 * Usage: calls midden|midden-vm|lua|lua-unprotected CALLS
 *
 * Each call passes two integers and returns their sum. The last line is JSON, in nanoseconds for
 * one call and its turn of the loop. */
#include "base/clock.h"

#include <lauxlib.h>
#include <lua.h>
#include <midden/interp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct timing {
    uint64_t into_language;
    uint64_t into_c;
} timing;

static void require(bool condition) {
    if (!condition) {
        fputs("a call failed, or its result is wrong\n", stderr);
        exit(1);
    }
}

static mdn_status midden_add(mdn_interp *interp, mdn_frame *frame, void *context,
                             mdn_value *result) {
    (void)context;
    int64_t left = 0;
    int64_t right = 0;
    if (!mdn_interp_to_int64(frame->slots[0], &left) ||
        !mdn_interp_to_int64(frame->slots[1], &right)) {
        return mdn_interp_fail(interp, "expected integers");
    }
    return mdn_interp_from_int64(interp, frame, left + right, result);
}

static int64_t midden_call(mdn_interp *interp, const mdn_handle *procedure, int64_t left,
                           int64_t right) {
    mdn_value values[2];
    int64_t result = 0;
    require(mdn_interp_from_integer(left, &values[0]) &&
            mdn_interp_from_integer(right, &values[1]));
    require(mdn_interp_call(interp, procedure->value, values, 2, &values[0]) == MDN_OK);
    require(mdn_interp_to_integer(values[0], &result));
    return result;
}

static timing time_midden(int64_t calls, bool vm_alone) {
    static const char add[] = "(lambda (a b) (+ a b))";
    static const char loop[] = "(lambda (n sum) (do ((i 0 (+ i 1)) (sum sum (c-add sum 1)))"
                               "                    ((= i n) sum)))";
    mdn_interp_options options = mdn_interp_defaults();
    options.jit = vm_alone ? MDN_JIT_OFF : options.jit;
    mdn_store *store = mdn_store_create(NULL, NULL);
    mdn_interp *interp = store ? mdn_interp_create(store, &options, NULL) : NULL;
    mdn_handle *procedure = interp ? mdn_handle_create(store, MDN_NONE) : NULL;
    require(procedure && mdn_interp_define(interp, "c-add", 2, midden_add, NULL) == MDN_OK);
    timing taken;

    require(mdn_interp_run_source(interp, "add", add, strlen(add), &procedure->value) == MDN_OK);
    uint64_t start = clock_now();
    int64_t sum = 0;
    for (int64_t call = 0; call < calls; call++) {
        sum = midden_call(interp, procedure, sum, 1);
    }
    taken.into_language = clock_now() - start;

    require(mdn_interp_run_source(interp, "loop", loop, strlen(loop), &procedure->value) == MDN_OK);
    start = clock_now();
    require(midden_call(interp, procedure, calls, sum) == 2 * calls);
    taken.into_c = clock_now() - start;
    mdn_interp_destroy(interp);
    mdn_store_destroy(store);
    return taken;
}

static int lua_add(lua_State *state) {
    lua_pushinteger(state, luaL_checkinteger(state, 1) + luaL_checkinteger(state, 2));
    return 1;
}

/* The function stays at the top of the stack, which is the fastest place to keep one. */
static int64_t lua_call_top(lua_State *state, bool protect, int64_t left, int64_t right) {
    lua_pushvalue(state, -1);
    lua_pushinteger(state, left);
    lua_pushinteger(state, right);
    if (protect) {
        require(lua_pcall(state, 2, 1, 0) == LUA_OK);
    } else {
        lua_call(state, 2, 1);
    }
    int64_t result = lua_tointeger(state, -1);
    lua_pop(state, 1);
    return result;
}

static timing time_lua(int64_t calls, bool protect) {
    lua_State *state = luaL_newstate();
    require(state != NULL);
    lua_register(state, "c_add", lua_add);
    timing taken;

    require(luaL_dostring(state, "return function(a, b) return a + b end") == LUA_OK);
    uint64_t start = clock_now();
    int64_t sum = 0;
    for (int64_t call = 0; call < calls; call++) {
        sum = lua_call_top(state, protect, sum, 1);
    }
    taken.into_language = clock_now() - start;

    require(luaL_dostring(state, "return function(n, sum) local add = c_add "
                                 "for i = 1, n do sum = add(sum, 1) end return sum end") == LUA_OK);
    start = clock_now();
    require(lua_call_top(state, protect, calls, sum) == 2 * calls);
    taken.into_c = clock_now() - start;
    lua_close(state);
    return taken;
}

int main(int argc, char **argv) {
    int64_t calls = argc == 3 ? strtoll(argv[2], NULL, 10) : 0;
    const char *name = calls > 0 ? argv[1] : "";
    timing taken;
    if (strcmp(name, "midden") == 0 || strcmp(name, "midden-vm") == 0) {
        taken = time_midden(calls, strcmp(name, "midden-vm") == 0);
    } else if (strcmp(name, "lua") == 0 || strcmp(name, "lua-unprotected") == 0) {
        taken = time_lua(calls, strcmp(name, "lua") == 0);
    } else {
        fputs("usage: calls midden|midden-vm|lua|lua-unprotected CALLS\n", stderr);
        return 2;
    }
    printf("{\"into_language_ns\": %.2f, \"into_c_ns\": %.2f}\n",
           (double)taken.into_language / (double)calls, (double)taken.into_c / (double)calls);
    return 0;
}
