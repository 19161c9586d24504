/* Block-structured scopes: declare, assign, get, enter and leave.
 *
 * Each name points at its innermost declaration, and each declaration at the one it shadows, so
 * no operation searches through the enclosing blocks. */
#ifndef INTERP_SYNTAX_SCOPES_H
#define INTERP_SYNTAX_SCOPES_H

#include "base/arena.h"

/* Embed one, zeroed, in whatever stands for a name. */
typedef struct scopes_name {
    struct scopes_declaration *innermost;
} scopes_name;

/* Starts zeroed but for the arena, in the outermost block, whose depth is 0. */
typedef struct scope_stack {
    memory_arena *arena;
    struct scopes_declaration *newest;
    size_t depth;
} scope_stack;

void scopes_enter(scope_stack *scopes);

/* Forgets the declarations of the current block. */
void scopes_leave(scope_stack *scopes);

/* Declares a name, with no value, in the current block. False: the block has it already. */
bool scopes_declare(scope_stack *scopes, scopes_name *name);

/* Gives the innermost declaration of the name a value. False: there is no declaration. */
bool scopes_assign(scopes_name *name, void *value);

/* The value of the innermost declaration, or NULL if there is none or it has none. */
void *scopes_get(const scopes_name *name);

/* The same, as seen from the enclosing block at `depth`. */
void *scopes_get_at(const scopes_name *name, size_t depth);

#endif
