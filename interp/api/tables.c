/* Hash tables, through the library's own procedures, whatever a program has done to their names. */
#include "host.h"
#include "interp/instance/builtins.h"
#include "interp/lib/program.h"

typedef enum table_verb { FROM_LIST, TO_LIST, GET, SET, REMOVE, VERB_COUNT } table_verb;

enum { OPERANDS_MAX = 3, TABLES_SRFI = 69 };

static const struct {
    const char *name;
    size_t operands;
} procedures[VERB_COUNT] = {[FROM_LIST] = {"alist->hash-table", 1},
                            [TO_LIST] = {"hash-table->alist", 1},
                            [GET] = {"hash-table-ref/default", 3},
                            [SET] = {"hash-table-set!", 3},
                            [REMOVE] = {"hash-table-delete!", 2}};

static mdn_value make_environment(mdn_interp *interp) {
    ROOTED(interp, name, make_pair(interp, from_fixnum(TABLES_SRFI), VALUE_NULL));
    mdn_value srfi = symbol_intern(interp, "srfi", strlen("srfi"));
    name = make_pair(interp, srfi, name);
    return builtin_primitive(interp, "environment")->function(interp, &name, 1);
}

static mdn_value find_procedure(mdn_interp *interp, table_verb verb) {
    host_state *host = interp->host;
    if (!host->table_procedures) {
        mdn_value vector = make_vector(interp, VERB_COUNT, VALUE_FALSE);
        if (!(host->table_procedures = mdn_handle_create(interp->store, vector))) {
            fail_store(interp);
        }
    }
    if (!is_true(slot_of(host->table_procedures->value, verb))) {
        mdn_value found =
            host_evaluate_name(interp, procedures[verb].name, make_environment(interp));
        set_slot(interp, host->table_procedures->value, verb, found);
    }
    return slot_of(host->table_procedures->value, verb);
}

static mdn_value call_procedure(mdn_interp *interp, ingredients given) {
    table_verb verb = (table_verb)given.count;
    mdn_value call[1 + OPERANDS_MAX] = {VALUE_FALSE};
    host_copy(call + 1, given.data, procedures[verb].operands);
    ROOT_SLOTS(interp, scope, call, 1 + OPERANDS_MAX);
    call[0] = find_procedure(interp, verb);
    program_call(interp, call, procedures[verb].operands);
    return call[0];
}

static mdn_status use_table(mdn_interp *interp, const char *function, mdn_frame *roots,
                            table_verb verb, const mdn_value *operands, mdn_value *result) {
    if (mdn_interp_kind(operands[0]) != MDN_KIND_TABLE) {
        return host_wrong_type(interp, function, "a hash table", operands[0]);
    }
    return host_run(interp, roots, call_procedure, (ingredients){operands, verb, NULL}, result);
}

mdn_status mdn_interp_from_table(mdn_interp *interp, mdn_frame *roots, mdn_value entries,
                                 mdn_value *table) {
    bool valid = value_list_length(entries) >= 0;
    for (mdn_value rest = entries; valid && is_pair(rest); rest = cdr(rest)) {
        valid = is_pair(car(rest));
    }
    if (!valid) {
        return host_wrong_type(interp, __func__, "a list of pairs", entries);
    }
    return host_run(interp, roots, call_procedure, (ingredients){&entries, FROM_LIST, NULL}, table);
}

mdn_status mdn_interp_to_table(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                               mdn_value *entries) {
    return use_table(interp, __func__, roots, TO_LIST, &table, entries);
}

mdn_status mdn_interp_table_get(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                                mdn_value key, mdn_value fallback, mdn_value *value) {
    return use_table(interp, __func__, roots, GET, (mdn_value[]){table, key, fallback}, value);
}

mdn_status mdn_interp_table_set(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                                mdn_value key, mdn_value value) {
    return use_table(interp, __func__, roots, SET, (mdn_value[]){table, key, value}, NULL);
}

mdn_status mdn_interp_table_remove(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                                   mdn_value key) {
    return use_table(interp, __func__, roots, REMOVE, (mdn_value[]){table, key}, NULL);
}
