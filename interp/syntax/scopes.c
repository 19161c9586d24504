#include "scopes.h"

typedef struct scopes_declaration {
    scopes_name *name;
    void *value;
    size_t depth;
    struct scopes_declaration *shadowed;
    struct scopes_declaration *older;
} declaration;

void scopes_enter(scope_stack *scopes) {
    scopes->depth++;
}

void scopes_leave(scope_stack *scopes) {
    while (scopes->newest && scopes->newest->depth == scopes->depth) {
        scopes->newest->name->innermost = scopes->newest->shadowed;
        scopes->newest = scopes->newest->older;
    }
    scopes->depth -= scopes->depth > 0;
}

bool scopes_declare(scope_stack *scopes, scopes_name *name) {
    if (name->innermost && name->innermost->depth == scopes->depth) {
        return false;
    }
    declaration *added = ARENA_NEW(scopes->arena, declaration);
    *added = (declaration){name, NULL, scopes->depth, name->innermost, scopes->newest};
    name->innermost = added;
    scopes->newest = added;
    return true;
}

bool scopes_assign(scopes_name *name, void *value) {
    if (name->innermost) {
        name->innermost->value = value;
    }
    return name->innermost != NULL;
}

void *scopes_get(const scopes_name *name) {
    return scopes_get_at(name, SIZE_MAX);
}

void *scopes_get_at(const scopes_name *name, size_t depth) {
    const declaration *visible = name->innermost;
    while (visible && visible->depth > depth) {
        visible = visible->shadowed;
    }
    return visible ? visible->value : NULL;
}
