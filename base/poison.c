#include "base/poison.h"

#if __has_include(<valgrind/memcheck.h>)
#include <valgrind/memcheck.h>
#else
#define VALGRIND_MAKE_MEM_NOACCESS(start, bytes) 0
#define VALGRIND_MAKE_MEM_DEFINED(start, bytes) 0
#endif

/* Weak, so that a host built with AddressSanitizer is covered by an ordinary build of the Store. */
#define SANITIZER_FUNCTION(name) __asm__(name) __attribute__((weak, visibility("default")))
void sanitizer_poison(const volatile void *start, size_t bytes)
    SANITIZER_FUNCTION("__asan_poison_memory_region");
void sanitizer_unpoison(const volatile void *start, size_t bytes)
    SANITIZER_FUNCTION("__asan_unpoison_memory_region");

int sanitizer_is_poisoned(const volatile void *address)
    SANITIZER_FUNCTION("__asan_address_is_poisoned");

bool poison_is_watched(void) {
    /* Of Valgrind's tools only Memcheck answers this request; profilers see the ordinary paths. */
    char probe = 0;
    return sanitizer_poison || VALGRIND_MAKE_MEM_DEFINED(&probe, sizeof probe) != 0;
}

void poison_forbid(void *start, size_t bytes) {
    if (sanitizer_poison) {
        sanitizer_poison(start, bytes);
    }
    (void)VALGRIND_MAKE_MEM_NOACCESS(start, bytes);
}

void poison_declare_set(void *start, size_t bytes) {
    (void)VALGRIND_MAKE_MEM_DEFINED(start, bytes);
}

bool poison_forbids(const void *address) {
    return sanitizer_is_poisoned && sanitizer_is_poisoned(address);
}

void poison_allow(void *start, size_t bytes) {
    if (sanitizer_unpoison) {
        sanitizer_unpoison(start, bytes);
    }
    (void)VALGRIND_MAKE_MEM_DEFINED(start, bytes);
}
