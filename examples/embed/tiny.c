/* A small language on the Store alone, with closures, interned strings and coroutines.
 *
 * Usage: tiny [COLLECTOR] <PROGRAM
 *
 *   12  "text"  name  (operator operand ...)
 *   (fn (name ...) body)  (def name value)  (set name value)  (if test then else)  (do form ...)
 *   (spawn form)  (yield)  (+ a b)  (- a b)  (< a b)  (= a b)  (join a b)  (print value ...)
 *
 * 0 is false. Each coroutine has a stack of values, which is one frame of the Store's roots, so
 * whatever the machine is working on is on that stack whenever it allocates. */
#include <ctype.h>
#include <inttypes.h>
#include <midden/table.h>
#include <midden/threads.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TYPE_TABLE = 1,
    TYPE_STRING,  /* bytes: the text */
    TYPE_NAME,    /* bytes: the text; slot: the cell of its global, once there is one */
    TYPE_CELL,    /* slot: a value */
    TYPE_FORM,    /* slots: what stood between parentheses */
    TYPE_CLOSURE, /* slots: its fn form and its scope */
    TYPE_SCOPE,   /* slots: the closure that was called, then its arguments */
    TYPE_BUILTIN  /* slots: its name and its number */
};

enum { FN, DEF, SET, IF, DO, SPAWN, YIELD, ADD, SUBTRACT, LESS, SAME, JOIN, PRINT, BUILTIN_COUNT };

/* With the number of items in a use; 0 for any. Those before YIELD are keywords. */
static const struct {
    const char *name;
    size_t items;
} builtins[BUILTIN_COUNT] = {{"fn", 3},    {"def", 3},   {"set", 3},  {"if", 4}, {"do", 0},
                             {"spawn", 2}, {"yield", 1}, {"+", 3},    {"-", 3},  {"<", 3},
                             {"=", 3},     {"join", 3},  {"print", 0}};

/* A form that is being evaluated lies on the stack, followed by the values of its items so far. */
enum { TASK_OUTER, TASK_FORM, TASK_SCOPE, TASK_VALUES };

enum { TEXT_MAX = 1024, STACK_MIN = 16, STACK_MAX = 1 << 22 };

typedef struct coroutine {
    mdn_frame stack;
    size_t capacity;
    intptr_t task; /* where the newest begins on the stack; -1 if there is none */
    mdn_parked *parked;
    struct coroutine *next;
} coroutine;

typedef struct machine {
    mdn_store *store;
    mdn_handle *texts; /* the table that interns names and strings */
    coroutine *running;
    coroutine *waiting; /* a queue */
    coroutine **queue_end;
} machine;

static _Noreturn void fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

#define require(condition, message) ((condition) ? (void)0 : fail(message))

static mdn_value made(const machine *tiny, mdn_value object) {
    require(mdn_is_ref(object), mdn_store_error(tiny->store)->message);
    return object;
}

static bool is_a(mdn_value value, uint16_t type) {
    return mdn_is_ref(value) && mdn_type(value) == type;
}

static mdn_value item(mdn_value object, size_t slot) {
    return mdn_slots(object)[slot];
}

static mdn_value make(machine *tiny, uint16_t type, size_t slots, const mdn_value *fields) {
    mdn_shape shape = mdn_shape_of(type, slots, 0);
    return made(tiny, mdn_store_malloc(tiny->store, &tiny->running->stack, shape, fields));
}

static mdn_value intern(machine *tiny, uint16_t type, const char *text, size_t length) {
    mdn_shape shape = mdn_shape_of(type, type == TYPE_NAME, length);
    return made(tiny, mdn_table_intern(tiny->store, &tiny->running->stack, tiny->texts->value,
                                       shape, text));
}

static void push(coroutine *routine, mdn_value value) {
    mdn_frame *stack = &routine->stack;
    if (stack->count == routine->capacity) {
        require(stack->count < STACK_MAX, "stack overflow");
        routine->capacity = 2 * routine->capacity + STACK_MIN;
        stack->slots = realloc(stack->slots, routine->capacity * sizeof value);
        require(stack->slots != NULL, "out of memory");
    }
    stack->slots[stack->count++] = value;
}

static void begin_task(coroutine *routine, mdn_value form, mdn_value scope) {
    push(routine, mdn_from_int(routine->task));
    routine->task = (intptr_t)routine->stack.count - 1;
    push(routine, form);
    push(routine, scope);
}

static mdn_value *task_of(const coroutine *routine) {
    return routine->stack.slots + routine->task;
}

static size_t values_so_far(const coroutine *routine) {
    return routine->stack.count - (size_t)routine->task - TASK_VALUES;
}

static void drop_task(coroutine *routine) {
    routine->stack.count = (size_t)routine->task;
    routine->task = mdn_to_int(task_of(routine)[TASK_OUTER]);
}

static void finish_task(coroutine *routine, mdn_value result) {
    drop_task(routine);
    push(routine, result);
}

static coroutine *new_coroutine(void) {
    coroutine *routine = calloc(1, sizeof *routine);
    require(routine != NULL, "out of memory");
    routine->task = -1;
    return routine;
}

/* A parked stack stays a root, and collections of the nursery look at it only once. */
static void enqueue(machine *tiny, coroutine *routine) {
    routine->parked = mdn_frames_park(tiny->store, &routine->stack);
    require(routine->parked != NULL, "out of memory");
    routine->next = NULL;
    *tiny->queue_end = routine;
    tiny->queue_end = &routine->next;
}

static void run_next(machine *tiny) {
    tiny->running = tiny->waiting;
    if (tiny->running) {
        tiny->waiting = tiny->running->next;
        tiny->queue_end = tiny->waiting ? tiny->queue_end : &tiny->waiting;
        mdn_frames_resume(tiny->store, tiny->running->parked);
    }
}

/* The object and slot that hold a variable. Names are interned, so they compare as words. */
static mdn_value locate(mdn_value name, mdn_value scope, size_t *slot) {
    for (; mdn_is_ref(scope); scope = item(item(scope, 0), 1)) {
        mdn_value parameters = item(item(item(scope, 0), 0), 1);
        for (*slot = 1; *slot < mdn_slot_count(scope); ++*slot) {
            if (mdn_same(item(parameters, *slot - 1), name)) {
                return scope;
            }
        }
    }
    if (!mdn_is_ref(item(name, 0))) {
        fprintf(stderr, "%.*s: ", (int)mdn_byte_count(name), (const char *)mdn_bytes(name));
        fail("no such variable");
    }
    *slot = 0;
    return item(name, 0);
}

/* Pushes the value of an atom, or the task of a form. It never allocates in the Store. */
static void evaluate(coroutine *routine, mdn_value expression, mdn_value scope) {
    if (is_a(expression, TYPE_FORM)) {
        begin_task(routine, expression, scope);
    } else if (is_a(expression, TYPE_NAME)) {
        size_t slot = 0;
        mdn_value holder = locate(expression, scope, &slot);
        push(routine, item(holder, slot));
    } else {
        push(routine, expression);
    }
}

static void evaluate_in_tail(coroutine *routine, mdn_value expression, mdn_value scope) {
    drop_task(routine);
    evaluate(routine, expression, scope);
}

static void assign(machine *tiny, intptr_t keyword, mdn_value *task) {
    mdn_value name = item(task[TASK_FORM], 1);
    require(is_a(name, TYPE_NAME), "only a name can be assigned");
    if (keyword == DEF) {
        /* The allocation may move the name, so it is read again. */
        mdn_value cell = make(tiny, TYPE_CELL, 1, &task[TASK_VALUES]);
        mdn_store_update(tiny->store, item(task[TASK_FORM], 1), 0, cell);
    } else {
        size_t slot = 0;
        mdn_value holder = locate(name, task[TASK_SCOPE], &slot);
        mdn_store_update(tiny->store, holder, slot, task[TASK_VALUES]);
    }
    finish_task(tiny->running, task[TASK_VALUES]);
}

static void step_keyword(machine *tiny, intptr_t keyword, mdn_value *task, size_t done) {
    coroutine *routine = tiny->running;
    mdn_value form = task[TASK_FORM];
    mdn_value scope = task[TASK_SCOPE];
    if (keyword == FN) {
        require(is_a(item(form, 1), TYPE_FORM), "fn needs a list of names");
        finish_task(routine, make(tiny, TYPE_CLOSURE, 2, &task[TASK_FORM]));
    } else if (keyword == SPAWN) {
        coroutine *spawned = new_coroutine();
        evaluate(spawned, item(form, 1), scope);
        enqueue(tiny, spawned);
        finish_task(routine, mdn_from_int(0));
    } else if (keyword == DO && done + 2 >= mdn_slot_count(form)) {
        evaluate_in_tail(routine, item(form, mdn_slot_count(form) - 1), scope);
    } else if (keyword == DO || done == 0) {
        evaluate(routine, item(form, keyword == DEF || keyword == SET ? 2 : done + 1), scope);
    } else if (keyword == IF) {
        evaluate_in_tail(routine, item(form, mdn_same(task[TASK_VALUES], MDN_NONE) ? 3 : 2), scope);
    } else {
        assign(tiny, keyword, task);
    }
}

/* Appends a value to `text`, which has `length` of its TEXT_MAX bytes, and returns the new length.
 */
static size_t show(char *text, size_t length, mdn_value value) {
    size_t room = TEXT_MAX - length;
    int added = !mdn_is_ref(value) ? snprintf(text + length, room, "%" PRIdPTR, mdn_to_int(value))
                : is_a(value, TYPE_STRING)
                    ? snprintf(text + length, room, "%.*s", (int)mdn_byte_count(value),
                               (const char *)mdn_bytes(value))
                    : snprintf(text + length, room, "<function>");
    require((size_t)added < room, "a text is too long");
    return length + (size_t)added;
}

static mdn_value compute(machine *tiny, intptr_t builtin, const mdn_value *operands, size_t count) {
    if (builtin == JOIN || builtin == PRINT) {
        char text[TEXT_MAX] = "";
        size_t length = 0;
        for (size_t index = 0; index < count; index++) {
            length = show(text, length, operands[index]);
        }
        return builtin == JOIN ? intern(tiny, TYPE_STRING, text, length)
                               : mdn_from_int(puts(text) >= 0);
    }
    if (builtin == YIELD || builtin == SAME) {
        return mdn_from_int(builtin == SAME && mdn_same(operands[0], operands[1]));
    }
    require(!mdn_is_ref(operands[0]) && !mdn_is_ref(operands[1]), "expected numbers");
    intptr_t left = mdn_to_int(operands[0]);
    intptr_t right = mdn_to_int(operands[1]);
    return mdn_from_int(builtin == LESS  ? left < right
                        : builtin == ADD ? left + right
                                         : left - right);
}

/* The builtin's number, once it is seen to take so many items; -1 for any other value. */
static intptr_t builtin_of(mdn_value value, size_t items) {
    intptr_t number = is_a(value, TYPE_BUILTIN) ? mdn_to_int(item(value, 1)) : -1;
    require(number < 0 || builtins[number].items == 0 || builtins[number].items == items,
            "wrong number of operands");
    return number;
}

static void call(machine *tiny, mdn_value *values, size_t count) {
    if (is_a(values[0], TYPE_CLOSURE)) {
        require(mdn_slot_count(item(item(values[0], 0), 1)) == count - 1,
                "wrong number of operands");
        mdn_value scope = make(tiny, TYPE_SCOPE, count, values);
        evaluate_in_tail(tiny->running, item(item(values[0], 0), 2), scope);
        return;
    }
    intptr_t builtin = builtin_of(values[0], count);
    require(builtin >= YIELD, "not a function");
    finish_task(tiny->running, compute(tiny, builtin, values + 1, count - 1));
    if (builtin == YIELD) {
        enqueue(tiny, tiny->running);
        run_next(tiny);
    }
}

static void step(machine *tiny) {
    mdn_value *task = task_of(tiny->running);
    size_t done = values_so_far(tiny->running);
    size_t items = mdn_slot_count(task[TASK_FORM]);
    require(items > 0, "an empty form has no value");
    mdn_value head = item(task[TASK_FORM], 0);
    bool is_global = is_a(head, TYPE_NAME) && mdn_is_ref(item(head, 0));
    intptr_t builtin = is_global ? builtin_of(item(item(head, 0), 0), items) : -1;
    if (builtin >= 0 && builtin < YIELD) {
        step_keyword(tiny, builtin, task, done);
    } else if (done < items) {
        evaluate(tiny->running, item(task[TASK_FORM], done), task[TASK_SCOPE]);
    } else {
        call(tiny, task + TASK_VALUES, items);
    }
}

static mdn_value read_atom(machine *tiny, int next) {
    char text[TEXT_MAX];
    size_t length = 0;
    bool quoted = next == '"';
    for (next = quoted ? getchar() : next; quoted ? next != '"' : !strchr("() \t\r\n", next);
         next = getchar()) {
        if (next == EOF && !quoted) {
            break;
        }
        require(next > 0 && length + 1 < TEXT_MAX, "a text is too long, or has no end");
        text[length++] = (char)next;
    }
    text[length] = '\0';
    if (!quoted) {
        ungetc(next, stdin);
    }
    if (!quoted && length > 0 && strspn(text, "0123456789") == length) {
        require(length <= 18, "a number is too large");
        return mdn_from_int(strtol(text, NULL, 10));
    }
    require(quoted || length > 0, "a program must be text");
    return intern(tiny, quoted ? TYPE_STRING : TYPE_NAME, text, length);
}

static void close_form(machine *tiny) {
    coroutine *routine = tiny->running;
    mdn_value *items = task_of(routine) + TASK_VALUES;
    finish_task(routine, make(tiny, TYPE_FORM, values_so_far(routine), items));
}

/* Reads all of the input as one `do`. The items of open forms wait on the stack, as values do. */
static mdn_value read_program(machine *tiny) {
    coroutine *routine = tiny->running;
    begin_task(routine, MDN_NONE, MDN_NONE);
    push(routine, intern(tiny, TYPE_NAME, "do", 2));
    for (int next = getchar(); next != EOF; next = getchar()) {
        if (next == '(') {
            begin_task(routine, MDN_NONE, MDN_NONE);
        } else if (next == ')') {
            require(routine->task > 0, "a ) closes nothing");
            close_form(tiny);
        } else if (!isspace(next)) {
            push(routine, read_atom(tiny, next));
        }
    }
    require(routine->task == 0, "a ( is not closed");
    close_form(tiny);
    return routine->stack.slots[--routine->stack.count];
}

/* The slots of a static object are roots, so each builtin keeps its name in the weak table. */
static void add_builtins(machine *tiny) {
    for (intptr_t number = 0; number < BUILTIN_COUNT; number++) {
        const char *name = builtins[number].name;
        mdn_value fields[] = {intern(tiny, TYPE_NAME, name, strlen(name)), mdn_from_int(number)};
        mdn_value builtin = made(
            tiny, mdn_store_malloc_static(tiny->store, mdn_shape_of(TYPE_BUILTIN, 2, 0), fields));
        mdn_value cell = make(tiny, TYPE_CELL, 1, &builtin);
        mdn_store_update(tiny->store, item(builtin, 0), 0, cell);
    }
}

int main(int argc, char **argv) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = argc > 1 ? argv[1] : NULL;
    mdn_error error;
    machine tiny = {.store = mdn_store_create(&options, &error), .queue_end = &tiny.waiting};
    require(tiny.store != NULL, error.message);
    mdn_value table = mdn_table_create(tiny.store, NULL, TYPE_TABLE, MDN_TABLE_INTERNED);
    tiny.texts = mdn_handle_create(tiny.store, made(&tiny, table));
    require(tiny.texts != NULL, "out of memory");
    tiny.running = new_coroutine();
    add_builtins(&tiny);

    evaluate(tiny.running, read_program(&tiny), MDN_NONE);
    while (tiny.running) {
        if (tiny.running->task >= 0) {
            step(&tiny);
        } else {
            free(tiny.running->stack.slots);
            free(tiny.running);
            run_next(&tiny);
        }
    }
    mdn_store_destroy(tiny.store);
    return 0;
}
