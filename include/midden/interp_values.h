/* The language's values, as a host makes and reads them. interp.h includes this.
 *
 * mdn_interp_from_X makes a value from C data. If it takes `roots` it may collect, as
 * mdn_store_malloc does; the values passed to it are kept alive meanwhile, and `roots` may be NULL.
 * mdn_interp_to_X reads one. If it returns bool, false means that the value is of another type or
 * does not fit, and nothing is stored. Any other misuse is MDN_ERROR_USAGE, with a message in
 * mdn_interp_outcome that names the function. All text is UTF-8. */
#ifndef MDN_INTERP_VALUES_H
#define MDN_INTERP_VALUES_H

#include "store.h"

#ifdef MDN_CHECKED
#error "MDN_CHECKED is for hosts of the Store alone; use the stress and verify options instead"
#endif

MDN_BEGIN_DECLS

typedef struct mdn_interp mdn_interp;

typedef enum mdn_kind {
    MDN_KIND_OTHER,
    MDN_KIND_UNSPECIFIED,
    MDN_KIND_NULL,
    MDN_KIND_EOF,
    MDN_KIND_BOOLEAN,
    MDN_KIND_CHARACTER,
    MDN_KIND_INTEGER, /* exact, of any size */
    MDN_KIND_RATIO,
    MDN_KIND_FLOAT,
    MDN_KIND_SYMBOL,
    MDN_KIND_STRING,
    MDN_KIND_BYTEVECTOR,
    MDN_KIND_PAIR,
    MDN_KIND_VECTOR,
    MDN_KIND_BOX,
    MDN_KIND_TABLE,
    MDN_KIND_VALUES, /* a result of any number of values but one */
    MDN_KIND_PROCEDURE,
    MDN_KIND_ERROR,
    MDN_KIND_PORT,
    MDN_KIND_RECORD,
    MDN_KIND_HOST /* from mdn_interp_from_pointer */
} mdn_kind;

MDN_API mdn_kind mdn_interp_kind(mdn_value value);

/* The type tags from this one up are the host's, for objects that it makes with mdn_store_malloc.
 * Programs can hold and pass those, and they are of MDN_KIND_OTHER. */
enum { MDN_FIRST_HOST_TAG = 64 };

/* What the language calls objects with this type tag, or NULL if the tag is not one of its own. */
MDN_API const char *mdn_interp_type_name(uint16_t type);

/* Constants and characters. As in the language, everything but #f is true. */
MDN_API mdn_value mdn_interp_unspecified(void);
MDN_API mdn_value mdn_interp_null(void);
MDN_API mdn_value mdn_interp_eof(void);
MDN_API mdn_value mdn_interp_from_boolean(bool truth);
MDN_API bool mdn_interp_to_boolean(mdn_value value);
MDN_API bool mdn_interp_from_character(uint32_t code, mdn_value *value);
MDN_API bool mdn_interp_to_character(mdn_value value, uint32_t *code);

/* The language's small integers, which have 62 bits. Others are not converted. */
MDN_API bool mdn_interp_from_integer(int64_t number, mdn_value *value);
MDN_API bool mdn_interp_to_integer(mdn_value value, int64_t *number);

/* Exact integers, over the whole range of the C type. */
MDN_API mdn_status mdn_interp_from_int64(mdn_interp *interp, mdn_frame *roots, int64_t number,
                                         mdn_value *value);
MDN_API bool mdn_interp_to_int64(mdn_value value, int64_t *number);
MDN_API mdn_status mdn_interp_from_uint64(mdn_interp *interp, mdn_frame *roots, uint64_t number,
                                          mdn_value *value);
MDN_API bool mdn_interp_to_uint64(mdn_value value, uint64_t *number);

/* Makes a float; reads any number, as the nearest double, or a very near one if memory is short. */
MDN_API mdn_status mdn_interp_from_real(mdn_interp *interp, mdn_frame *roots, double number,
                                        mdn_value *value);
MDN_API bool mdn_interp_to_real(mdn_value value, double *number);

/* The text may hold NULs. It and the bytes must not lie in an object that can move. With NULL as
 * `bytes`, all are 0. */
MDN_API mdn_status mdn_interp_from_string(mdn_interp *interp, mdn_frame *roots, const char *text,
                                          size_t length, mdn_value *value);
MDN_API mdn_status mdn_interp_from_symbol(mdn_interp *interp, mdn_frame *roots, const char *text,
                                          size_t length, mdn_value *value);
MDN_API mdn_status mdn_interp_from_bytevector(mdn_interp *interp, mdn_frame *roots,
                                              const uint8_t *bytes, size_t length,
                                              mdn_value *value);

/* Copies a string and a NUL into `buffer`; one that does not fit is an error. Either way `length`,
 * which may be NULL, gets its number of bytes. With NULL as the buffer, it only measures. */
MDN_API mdn_status mdn_interp_to_string(mdn_interp *interp, mdn_value value, char *buffer,
                                        size_t size, size_t *length);

/* These point into the object, until the next call that may collect. The text ends in a NUL, and
 * the bytes may be written. `length` may be NULL. */
MDN_API bool mdn_interp_to_symbol(mdn_value value, const char **text, size_t *length);
MDN_API bool mdn_interp_to_bytevector(mdn_value value, uint8_t **bytes, size_t *length);

/* Makes a string from text that ends in NUL. */
MDN_API mdn_status mdn_interp_from_text(mdn_interp *interp, mdn_frame *roots, const char *text,
                                        mdn_value *value);

/* Puts what `display` would print into `buffer`, cut to fit and ending in NUL, and returns the
 * length of the whole text. Compound data are measured up to 64 KiB past the buffer only. */
MDN_API size_t mdn_interp_to_text(mdn_interp *interp, mdn_value value, char *buffer, size_t size);

/* Compound data. In reading, any of the parts may be NULL. */
MDN_API mdn_status mdn_interp_from_pair(mdn_interp *interp, mdn_frame *roots, mdn_value first,
                                        mdn_value rest, mdn_value *value);
MDN_API bool mdn_interp_to_pair(mdn_value value, mdn_value *first, mdn_value *rest);
MDN_API mdn_status mdn_interp_from_box(mdn_interp *interp, mdn_frame *roots, mdn_value content,
                                       mdn_value *value);
MDN_API bool mdn_interp_to_box(mdn_value value, mdn_value *content);
MDN_API mdn_status mdn_interp_from_error(mdn_interp *interp, mdn_frame *roots, const char *message,
                                         const mdn_value *irritants, size_t count,
                                         mdn_value *value);
MDN_API bool mdn_interp_to_error(mdn_value value, mdn_value *message, mdn_value *irritants);

/* With NULL as `items`, all are #f. One multiple value is that value itself. */
MDN_API mdn_status mdn_interp_from_list(mdn_interp *interp, mdn_frame *roots,
                                        const mdn_value *items, size_t count, mdn_value *value);
MDN_API mdn_status mdn_interp_from_vector(mdn_interp *interp, mdn_frame *roots,
                                          const mdn_value *items, size_t count, mdn_value *value);
MDN_API mdn_status mdn_interp_from_values(mdn_interp *interp, mdn_frame *roots,
                                          const mdn_value *items, size_t count, mdn_value *value);

/* The items of a list, a vector, a box, multiple values or a host object, from 0. On a list these
 * take linear time, so walk a long one with mdn_interp_to_pair. None of them collects. */
MDN_API mdn_status mdn_interp_length(mdn_interp *interp, mdn_value value, size_t *length);
MDN_API mdn_status mdn_interp_get(mdn_interp *interp, mdn_value value, size_t index,
                                  mdn_value *item);
MDN_API mdn_status mdn_interp_set(mdn_interp *interp, mdn_value value, size_t index,
                                  mdn_value item);

/* Hash tables, from and to association lists. A new one compares with equal?. All five run code,
 * since a table may have an equivalence of the program's. A missing key yields `fallback`. */
MDN_API mdn_status mdn_interp_from_table(mdn_interp *interp, mdn_frame *roots, mdn_value entries,
                                         mdn_value *table);
MDN_API mdn_status mdn_interp_to_table(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                                       mdn_value *entries);
MDN_API mdn_status mdn_interp_table_get(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                                        mdn_value key, mdn_value fallback, mdn_value *value);
MDN_API mdn_status mdn_interp_table_set(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                                        mdn_value key, mdn_value value);
MDN_API mdn_status mdn_interp_table_remove(mdn_interp *interp, mdn_frame *roots, mdn_value table,
                                           mdn_value key);

enum { MDN_PRINTED_MAX = 256 };

/* A type of the host's. Its address tells it from others, so it must outlive the interpreter.
 * Either callback may be NULL, and neither may use the interpreter or its store. */
typedef struct mdn_host_type {
    size_t size; /* of this struct, so that it can grow */
    const char *name;
    size_t slots; /* values that each object holds for the host; #f at first */
    /* Writes the text after the name in #<name text>, as snprintf would, in MDN_PRINTED_MAX bytes.
     */
    void (*print)(void *pointer, char *buffer, size_t size);
    /* Called once: when the object is released, soon after it dies, or in mdn_interp_destroy. */
    void (*finalize)(void *pointer);
} mdn_host_type;

/* Wraps a pointer. If this fails, the pointer is not finalized. */
MDN_API mdn_status mdn_interp_from_pointer(mdn_interp *interp, mdn_frame *roots,
                                           const mdn_host_type *type, void *pointer,
                                           mdn_value *value);

/* False for another type, and for an object that was released. `pointer` may be NULL. */
MDN_API bool mdn_interp_to_pointer(mdn_value value, const mdn_host_type *type, void **pointer);

/* Finalizes a host object now, unless that is done. Programs may still hold it, to no harm. */
MDN_API mdn_status mdn_interp_release(mdn_interp *interp, mdn_value value);

MDN_END_DECLS

#endif
