/* define-record-type. Its procedures are one-line lambdas around the %record primitives, which an
 * engine can inline. They find the type in a hidden variable, since its name may be rebound. */
#include "interp/syntax/body.h"
#include "interp/syntax/build.h"
#include "interp/values/value.h"

enum { NAME = 1, CONSTRUCTOR, PREDICATE, FIRST_FIELD };

typedef struct record_layout {
    const syntax *name;
    binding *type;
    syntax_list fields;
    word_map field_places; /* from an identifier to its place in `fields` */
} record_layout;

typedef struct field_accessor {
    const record_layout *record;
    const syntax *name;
    size_t field;
    bool modifies;
} field_accessor;

static core_node *make_type(front_end *front, const syntax *form, void *context) {
    const record_layout *record = context;
    core_node *name = build_literal(front, record->name);
    core_node *fields =
        build_literal(front, syntax_of_items(&front->forms, record->fields.items,
                                             record->fields.count, NULL, form->span));
    return build_builtin_call(front, form, "%make-record-type", NODES(name, fields));
}

static core_node *make_type_reference(front_end *front, const syntax *form, void *context) {
    const record_layout *record = context;
    return build_reference(front, form->span, record->type);
}

static core_node *make_constructor(front_end *front, const syntax *form, void *context) {
    const record_layout *record = context;
    bool takes_all = syntax_is_identifier(form);
    size_t count = takes_all ? record->fields.count : form->count - 1;
    core_variable **parameters = ARENA_ARRAY(&front->forms, core_variable *, count);
    core_node **operands = ARENA_ARRAY(&front->forms, core_node *, record->fields.count + 1);
    operands[0] = make_type_reference(front, form, context);
    for (size_t index = 0; index < count; index++) {
        const syntax *name = takes_all ? record->fields.items[index] : form->items[index + 1];
        syntax **place = syntax_is_identifier(name)
                             ? word_map_get(&record->field_places, (uintptr_t)name->identifier)
                             : NULL;
        if (!place) {
            EXPAND_FAIL(front, name, "%s is not a field of this record type",
                        expand_describe(front, name));
        }
        core_node **operand = &operands[1 + (place - record->fields.items)];
        if (*operand) {
            EXPAND_FAIL(front, name, "the constructor takes %s twice", name->identifier->text);
        }
        parameters[index] = build_variable(front, name->identifier->text);
        *operand = build_local(front, name->span, parameters[index]);
    }
    for (size_t index = 1; index <= record->fields.count; index++) {
        operands[index] =
            operands[index] ? operands[index] : build_immediate(front, form, VALUE_FALSE);
    }
    return build_lambda(
        front, form, parameters, count,
        build_builtin_call(front, form, "%record", operands, record->fields.count + 1));
}

static core_node *make_predicate(front_end *front, const syntax *form, void *context) {
    core_variable *object = build_variable(front, "object");
    core_node *operands[] = {build_local(front, form->span, object),
                             make_type_reference(front, form, context)};
    return build_lambda(front, form, &object, 1,
                        build_builtin_call(front, form, "%record?", operands, 2));
}

static core_node *make_accessor(front_end *front, const syntax *form, void *context) {
    const field_accessor *accessor = context;
    core_variable *parameters[2] = {build_variable(front, "record")};
    core_node *operands[5] = {build_local(front, form->span, parameters[0]),
                              build_reference(front, form->span, accessor->record->type),
                              build_immediate(front, form, from_fixnum((intptr_t)accessor->field))};
    size_t count = 3;
    if (accessor->modifies) {
        parameters[1] = build_variable(front, "value");
        operands[count++] = build_local(front, form->span, parameters[1]);
    }
    operands[count++] = build_literal(front, accessor->name);
    const char *procedure = accessor->modifies ? "%record-set!" : "%record-ref";
    return build_lambda(front, form, parameters, 1 + accessor->modifies,
                        build_builtin_call(front, form, procedure, operands, count));
}

static void gather_fields(front_end *front, const syntax *form, record_layout *record) {
    record->fields.count = form->count - FIRST_FIELD;
    record->fields.items = ARENA_ARRAY(&front->forms, syntax *, record->fields.count);
    for (size_t index = 0; index < record->fields.count; index++) {
        syntax *field = form->items[FIRST_FIELD + index];
        if (!syntax_is_identifier(field)) {
            expand_require_list(front, form, field, 1, 3);
            field = field->items[0];
            expand_require(front, syntax_is_identifier(field), form, field);
        }
        if (word_map_get(&record->field_places, (uintptr_t)field->identifier)) {
            EXPAND_FAIL(front, field, "there are two fields named %s", field->identifier->text);
        }
        record->fields.items[index] = field;
        word_map_put(&record->field_places, &front->forms, (uintptr_t)field->identifier,
                     &record->fields.items[index]);
    }
}

static void scan_accessors(front_end *front, const syntax *form, const record_layout *record,
                           scanned_body *body) {
    for (size_t index = 0; index < record->fields.count; index++) {
        const syntax *field = form->items[FIRST_FIELD + index];
        for (size_t part = 1; field->kind == SYNTAX_LIST && part < field->count; part++) {
            field_accessor *made = ARENA_NEW(&front->forms, field_accessor);
            *made = (field_accessor){record, field->items[part], index, part == 2};
            body_add(front, body,
                     (body_item){body_declare(front, made->name), make_accessor, made->name, made});
        }
    }
}

static bool is_false(const syntax *form) {
    return form->kind == SYNTAX_VALUE && !is_true(*form->value);
}

static void scan_record_type(front_end *front, const syntax *form, scanned_body *body) {
    record_layout *made = ARENA_NEW(&front->forms, record_layout);
    made->name = form->items[NAME];
    expand_require(front, syntax_is_identifier(made->name), form, made->name);
    gather_fields(front, form, made);
    made->type = body_declare_hidden(front, "%type");
    body_add(front, body, (body_item){made->type, make_type, form, made});

    const syntax *constructor = form->items[CONSTRUCTOR];
    const syntax *maker = constructor;
    if (!is_false(constructor) && !syntax_is_identifier(constructor)) {
        expand_require_list(front, form, constructor, 1, SIZE_MAX);
        maker = constructor->items[0];
    }
    if (!syntax_is_identifier(maker) || maker->identifier != made->name->identifier) {
        body_add(front, body,
                 (body_item){body_declare(front, made->name), make_type_reference, form, made});
    }
    if (!is_false(constructor)) {
        body_add(front, body,
                 (body_item){body_declare(front, maker), make_constructor, constructor, made});
    }
    const syntax *predicate = form->items[PREDICATE];
    if (!is_false(predicate)) {
        body_add(front, body,
                 (body_item){body_declare(front, predicate), make_predicate, predicate, made});
    }
    scan_accessors(front, form, made, body);
}

const special_form record_forms[] = {
    {"define-record-type",
     "(define-record-type name (constructor field ...) predicate (field accessor modifier) ...)", 3,
     OPERANDS_ANY, NULL, scan_record_type},
    {0}};
