#!/bin/bash
# What the installed libraries show to a linker, and that each header stands alone.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
install_and_move

for part in gc interp; do
    library=$libraries/libmidden-$part
    [[ $(objdump -p "$library.so") =~ SONAME\ +libmidden-$part\.so\.0$'\n' ]]
    objdump -p "$library.so" | absent 'NEEDED.*(jemalloc|unwind|edit|jansson|cunit)'

    nm -D --defined-only -j "$library.so" | sort >"$part.shared"
    nm -g --defined-only -j "$library.a" | grep -v -e '^$' -e ':$' | sort >"$part.static"
    diff "$part.shared" "$part.static"
    { grep -v '^mdn_' "$part.shared" || true; } | absent .

    # No mutable global state, no exit and no signal handlers.
    objdump -t "$library.a" | absent ' O \.t?(data|bss)(\.rel(\.local)?)?\s'
    nm -u -j "$library.a" | absent '^(_?exit|_Exit|signal|sigaction|__gmp_set_memory_functions)$'
done
objdump -p "$libraries/libmidden-gc.so" | absent 'NEEDED.*(gmp|utf8proc)'
nm -u -j "$libraries/libmidden-gc.a" | absent '^(stdout|printf|puts|perror)$'

# The libraries export exactly what the headers declare, some of it under a second name.
grep -ohP '^MDN_API [^(]*?\Kmdn_\w+(?=\()|^#define mdn_\w+ \Kmdn_\w+$' "$prefix"/include/midden/*.h |
    sort -u >declared
sort gc.shared interp.shared | diff declared -

strict=(-Wall -Wextra -Wpedantic -Werror -fsyntax-only -I "$prefix/include")
for header in "$prefix"/include/midden/*.h; do
    echo "#include <midden/${header##*/}>" >header.c
    cc -std=c11 "${strict[@]}" header.c
    c++ -std=c++17 "${strict[@]}" -x c++ header.c
done
