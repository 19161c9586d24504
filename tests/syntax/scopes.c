#include "interp/syntax/scopes.h"
#include "tests/support/unit.h"

TEST(a_block_shadows_and_then_forgets) {
    memory_arena arena = {0};
    scope_stack scopes = {.arena = &arena};
    scopes_name x = {0};
    scopes_name y = {0};
    int outer;
    int inner;
    CU_ASSERT(scopes_declare(&scopes, &x) && scopes_assign(&x, &outer));
    scopes_enter(&scopes);
    CU_ASSERT(scopes_get(&x) == &outer);
    CU_ASSERT(scopes_declare(&scopes, &x) && scopes_get(&x) == NULL);
    CU_ASSERT(scopes_assign(&x, &inner) && scopes_get(&x) == &inner);
    CU_ASSERT(scopes_get_at(&x, 0) == &outer);
    CU_ASSERT(scopes_declare(&scopes, &y) && scopes_assign(&y, &inner));
    scopes_leave(&scopes);
    CU_ASSERT(scopes_get(&x) == &outer);
    CU_ASSERT(scopes_get(&y) == NULL);
    arena_clear(&arena);
}

TEST(an_assignment_reaches_the_innermost_declaration_and_outlasts_the_block) {
    memory_arena arena = {0};
    scope_stack scopes = {.arena = &arena};
    scopes_name x = {0};
    int value;
    CU_ASSERT(!scopes_assign(&x, &value) && scopes_get(&x) == NULL);
    CU_ASSERT(scopes_declare(&scopes, &x));
    CU_ASSERT(!scopes_declare(&scopes, &x));
    scopes_enter(&scopes);
    scopes_enter(&scopes);
    CU_ASSERT(scopes_assign(&x, &value));
    scopes_leave(&scopes);
    scopes_leave(&scopes);
    CU_ASSERT(scopes_get(&x) == &value);
    arena_clear(&arena);
}
