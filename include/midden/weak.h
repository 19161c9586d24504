/* References that do not keep an object alive: ephemerons, weak references, finalizers and
 * identities. They work alike under every collector. A full collection settles all of them. */
#ifndef MDN_WEAK_H
#define MDN_WEAK_H

#include "store.h"

MDN_BEGIN_DECLS

/* An ephemeron holds `value` only while it and `key` are reachable by other ways; once the key
 * dies it is broken for good. With MDN_NONE as the value it is a plain weak reference. A key that
 * is an immediate or a static object never dies. The result is an object of the given type with
 * no slots, whose raw bytes are the Store's. */
MDN_API mdn_value mdn_ephemeron_create(mdn_store *store, mdn_frame *roots, uint16_t type,
                                       mdn_value key, mdn_value value);

/* Returns false if the ephemeron is broken. `key` and `value` may be NULL. */
MDN_API bool mdn_ephemeron_read(mdn_store *store, mdn_value ephemeron, mdn_value *key,
                                mdn_value *value);

/* Slot 0 of `frame` is the dead object and slot 1 its companion. The finalizer may allocate, with
 * `frame` as its roots, and may make the object reachable again. */
typedef void mdn_finalizer(mdn_store *store, mdn_frame *frame, void *context);

/* Queues `finalizer` once, when a collection finds `object` unreachable. The companion is a root
 * until the finalizer has run. A queued object is alive again, so ephemerons on it break only
 * after that. Never collects; fails only when out of memory. */
MDN_API mdn_status mdn_finalizer_attach(mdn_store *store, mdn_value object, mdn_value companion,
                                        mdn_finalizer *finalizer, void *context);

/* Undoes one attachment with these arguments. Returns false if there is none, or it is queued. */
MDN_API bool mdn_finalizer_detach(mdn_store *store, mdn_value object, mdn_finalizer *finalizer,
                                  void *context);

/* These run finalizers that were queued when the call began, oldest first, and return their number.
 * Nothing else runs any, not even mdn_store_destroy. */
MDN_API size_t mdn_store_run_finalizers(mdn_store *store, mdn_frame *roots);
MDN_API size_t mdn_store_run_finalizers_up_to(mdn_store *store, mdn_frame *roots, size_t most);

/* Queues every attached finalizer first, whether or not its object lives: for the store's end. */
MDN_API size_t mdn_store_run_all_finalizers(mdn_store *store, mdn_frame *roots);

/* The number of queued finalizers. */
MDN_API size_t mdn_store_waiting_finalizers(mdn_store *store);

/* Says that `object` owns `bytes` outside the heap, until a collection finds it unreachable or this
 * is called again. Such bytes bring on collections, and are not part of the heap limit. Never
 * collects; fails when out of memory, or if `object` is an immediate. */
MDN_API mdn_status mdn_store_set_external(mdn_store *store, mdn_value object, size_t bytes);

/* A number that stays with the object when it moves, for hashing and labels. Numbers count up from
 * 1 in the order of first asking and are not reused. Never collects; 0 when out of memory. */
MDN_API uint64_t mdn_store_identity(mdn_store *store, mdn_value object);

/* Where the object with this identity is now, or MDN_NONE once a collection has found it dead. */
MDN_API mdn_value mdn_store_find(mdn_store *store, uint64_t identity);

MDN_END_DECLS

#endif
