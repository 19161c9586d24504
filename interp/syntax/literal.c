/* A datum becomes objects in three passes: list its parts, make an object for each, and link them.
 * Sharing and cycles then need no special care. */
#include "literal.h"

#include "interp/instance/construct.h"
#include "interp/values/number_text.h"

typedef struct datum_builder {
    front_end *front;
    memory_arena *arena;
    bool is_literal;
    ARENA_LIST(const syntax *) parts;
    ARENA_LIST(size_t) links; /* the part that each item and tail is, in the order of the parts */
    word_map places;          /* of the parts that may be shared, counted from 1 */
} datum_builder;

static bool has_items(const syntax *part) {
    return (part->kind == SYNTAX_LIST || part->kind == SYNTAX_VECTOR) && !part->origin;
}

static size_t add_part(datum_builder *builder, const syntax *part) {
    while (part->kind == SYNTAX_CYCLE && !part->origin) {
        if (!part->target) {
            EXPAND_FAIL(builder->front, part, "a macro made by eval cannot hold a circular list");
        }
        part = part->target;
    }
    if (part->labelled || (builder->is_literal && has_items(part) && builder->parts.count)) {
        uintptr_t place = (uintptr_t)word_map_get(&builder->places, (uintptr_t)part);
        if (place) {
            return place - 1;
        }
        word_map_put(&builder->places, builder->arena, (uintptr_t)part,
                     (void *)(builder->parts.count + 1));
    }
    ARENA_PUSH(builder->arena, &builder->parts, part);
    return builder->parts.count - 1;
}

static void list_parts(datum_builder *builder, const syntax *datum) {
    add_part(builder, datum);
    for (size_t next = 0; next < builder->parts.count; next++) {
        const syntax *part = builder->parts.items[next];
        for (size_t index = 0; has_items(part) && index < part->count + (part->tail != NULL);
             index++) {
            ARENA_PUSH(builder->arena, &builder->links,
                       add_part(builder, index < part->count ? part->items[index] : part->tail));
        }
    }
}

static mdn_value checked(const datum_builder *builder, mdn_value object) {
    if (!mdn_is_ref(object)) {
        escape_out_of_memory(&builder->front->escape);
    }
    return object;
}

static mdn_value allocate(const datum_builder *builder, value_type type, size_t slots, size_t bytes,
                          const mdn_value *fields) {
    if (!builder->is_literal) {
        return make_object(builder->front->interp, type, slots, bytes, fields);
    }
    return checked(builder, mdn_store_malloc_unmeasured(builder->front->store,
                                                        mdn_shape_of(type, slots, bytes), fields));
}

static mdn_value make_number(const datum_builder *builder, const syntax *part) {
    number_maker maker = interp_number_maker(builder->front->interp, builder->is_literal);
    mdn_value number;
    if (number_parse(&maker, part->text, part->count, 10, &number) != NUMBER_OK) {
        escape_out_of_memory(&builder->front->escape);
    }
    return number;
}

static mdn_value make_symbol(const datum_builder *builder, const char *text, size_t length) {
    mdn_interp *interp = builder->front->interp;
    return builder->is_literal
               ? checked(builder,
                         symbol_intern_unmeasured(interp->store, &interp->symbols, text, length, 0))
               : symbol_intern(interp, text, length);
}

/* The slots of a list or vector are left to be linked. */
static mdn_value make_part(const datum_builder *builder, const syntax *part) {
    mdn_interp *interp = builder->front->interp;
    mdn_value made = VALUE_NULL;
    if (part->origin) {
        return *part->origin;
    }
    switch (part->kind) {
    case SYNTAX_VALUE:
        return *part->value;
    case SYNTAX_IDENTIFIER: {
        const symbol_name *name = symbol_name_of(part->identifier->plain->object);
        return make_symbol(builder, name->text, name->length);
    }
    case SYNTAX_SYMBOL:
        return make_symbol(builder, part->text, part->count);
    case SYNTAX_NUMBER:
        return make_number(builder, part);
    case SYNTAX_STRING:
        return builder->is_literal
                   ? checked(builder, make_literal_string(interp->store, part->text, part->count))
                   : make_string_from_utf8(interp, part->text, part->count);
    case SYNTAX_BYTEVECTOR:
        made = allocate(builder, TYPE_BYTEVECTOR, 0, part->count, NULL);
        memcpy(mdn_bytes(made), part->text, part->count);
        return made;
    case SYNTAX_VECTOR:
        return allocate(builder, TYPE_VECTOR, part->count, 0, NULL);
    default:
        for (size_t index = 0; index < part->count; index++) {
            escape_if_interrupted(&builder->front->escape);
            made = allocate(builder, TYPE_PAIR, 2, 0, (mdn_value[]){VALUE_NULL, made});
        }
        return made;
    }
}

static void link_parts(const datum_builder *builder, const mdn_value *objects) {
    mdn_store *store = builder->front->store;
    size_t next = 0;
    for (size_t place = 0; place < builder->parts.count; place++) {
        const syntax *part = builder->parts.items[place];
        mdn_value object = objects[place];
        for (size_t index = 0; has_items(part) && index < part->count; index++) {
            bool is_list = part->kind == SYNTAX_LIST;
            object = is_list && index ? cdr(object) : object;
            mdn_store_update(store, object, is_list ? 0 : index,
                             objects[builder->links.items[next++]]);
        }
        if (has_items(part) && part->tail) {
            mdn_store_update(store, object, 1, objects[builder->links.items[next++]]);
        }
    }
}

mdn_value literal_constant(front_end *front, const syntax *datum) {
    datum_builder builder = {.front = front, .arena = &front->forms, .is_literal = true};
    if (!has_items(datum) && datum->kind != SYNTAX_CYCLE) {
        return make_part(&builder, datum);
    }
    list_parts(&builder, datum);
    mdn_value *objects = ARENA_ARRAY(builder.arena, mdn_value, builder.parts.count);
    for (size_t place = 0; place < builder.parts.count; place++) {
        expand_spend(front, datum);
        objects[place] = make_part(&builder, builder.parts.items[place]);
    }
    link_parts(&builder, objects);
    return objects[0];
}

mdn_value literal_fresh(front_end *front, memory_arena *arena, const syntax *datum) {
    datum_builder builder = {.front = front, .arena = arena};
    list_parts(&builder, datum);
    mdn_value *objects = ARENA_ARRAY(arena, mdn_value, builder.parts.count);
    ROOT_SLOTS(front->interp, scope, objects, 0);
    for (size_t place = 0; place < builder.parts.count; place++) {
        poll_interrupt(front->interp);
        objects[place] = make_part(&builder, builder.parts.items[place]);
        scope.frame.count++;
    }
    link_parts(&builder, objects);
    return objects[0];
}

const mdn_value *literal_keep(front_end *front, memory_arena *arena, mdn_value value) {
    return mdn_is_ref(value) ? keeper_keep(front->now.text, value)
                             : arena_copy(arena, &value, sizeof value);
}
