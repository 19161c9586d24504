/* The system as tests see it under qemu-user. */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
long __real_sysconf(int name);
long __wrap_sysconf(int name);
typeof(pthread_create) __real_pthread_create, __wrap_pthread_create;

/* qemu spends time on every page that is reserved, used or not, and a store reserves for half of
 * the memory. So the machine has 1 GiB. */
long __wrap_sysconf(int name) {
    return name == _SC_PHYS_PAGES ? (1L << 30) / getpagesize() : __real_sysconf(name);
}

/* qemu 7 aborts when the child of a process with threads starts one. There the system refuses. */
int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument) {
    static _Atomic pid_t first_with_threads;
    pid_t first = 0;
    if (!atomic_compare_exchange_strong(&first_with_threads, &first, getpid()) &&
        first != getpid()) {
        return EAGAIN;
    }
    return __real_pthread_create(thread, attributes, run, argument);
}
// NOLINTEND(bugprone-reserved-identifier)

/* qemu can announce pages of 16 or 64 KiB, but it goes on accepting any 4 KiB boundary. These take
 * the place of the C library's functions, and behave as a kernel with such pages does: a length is
 * rounded up, and an address within a page is refused, here loudly. */
static int on_whole_pages(const char *name, long call, void *start, size_t bytes, int argument) {
    size_t page = getauxval(AT_PAGESZ);
    if ((uintptr_t)start % page != 0) {
        fprintf(stderr, "%s at %p, which is inside a page of %zu bytes\n", name, start, page);
        abort();
    }
    return (int)syscall(call, start, (bytes + page - 1) / page * page, argument);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved names
int mprotect(void *start, size_t bytes, int protection) {
    return on_whole_pages("mprotect", SYS_mprotect, start, bytes, protection);
}

int madvise(void *start, size_t bytes, int advice) {
    return on_whole_pages("madvise", SYS_madvise, start, bytes, advice);
}

int munmap(void *start, size_t bytes) {
    return on_whole_pages("munmap", SYS_munmap, start, bytes, 0);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
