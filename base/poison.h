/* Telling AddressSanitizer and Valgrind which memory is free. */
#ifndef BASE_POISON_H
#define BASE_POISON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Odd, so it reads as a reference, and to an address that no process can have. */
#define POISON_WORD UINT64_C(0xdbdbdbdbdbdbdbdb)

/* Whether the process runs under AddressSanitizer or Valgrind. */
bool poison_is_watched(void);

/* Tells those tools that the memory is off limits, and leaves its contents alone. */
void poison_forbid(void *start, size_t bytes);
void poison_allow(void *start, size_t bytes);

/* Tells Valgrind that these bytes have a value, whatever they were copied from. */
void poison_declare_set(void *start, size_t bytes);

/* Whether AddressSanitizer would report a read of `address`. */
bool poison_forbids(const void *address);

#endif
