/* A hash table from identifiers to pointers, in objects of the Store. An entry also names the
 * object that keeps its pointer valid, so that whatever a name stood for before can die. */
#ifndef INTERP_SYNTAX_NAME_TABLE_H
#define INTERP_SYNTAX_NAME_TABLE_H

#include "syntax.h"

/* One that starts zeroed lasts as long as the interpreter. */
typedef struct name_table {
    mdn_value object; /* that keeps the entries alive */
    size_t used;
} name_table;

/* Makes a zeroed table, which lies in the memory of `owner`, live and die with that. */
void name_table_entrust(front_end *front, name_table *table, keeper *owner);

/* NULL if the name is absent. */
void *name_table_get(const front_end *front, const name_table *table, const identifier *name);

/* Adds or replaces. `holder` is MDN_NONE if the value is lasting. */
void name_table_put(front_end *front, name_table *table, identifier *name, void *value,
                    mdn_value holder);

/* The same for an entry that goes when `holder` dies. That must keep the name alive. */
void name_table_put_weak(front_end *front, name_table *table, identifier *name, void *value,
                         mdn_value holder);

/* The value of the next entry that is not weak, or NULL. The cursor starts at zero. */
void *name_table_next(const name_table *table, size_t *cursor, identifier **name);

#endif
