#!/bin/bash
# Each built-in collector is a plug-in like any other: its unchanged source builds against nothing but
# the installation, and passes the check.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
install_and_move
mkdir gc
cp -r "$top/gc/collectors" gc
rm gc/collectors/table.c

read -ra compiling < <(pkg-config --cflags midden-spaces)
read -ra linking < <(pkg-config --libs midden-spaces)
compile=(cc -O1 -fPIC -fvisibility=hidden -I . "${compiling[@]}")
mapfile -t names < <("$prefix/bin/midden" collectors | cut -d ' ' -f 1)
((${#names[@]} >= 7))

# The one change is the name of the struct that describes the collector.
for name in "${names[@]}"; do
    mkdir "$name"
    mv "gc/collectors/${name//-/_}"*.c "$name"
done
ar rc shared.a
for source in gc/collectors/*.c; do
    [[ ! -e $source ]] || { "${compile[@]}" -c "$source" -o shared.o && ar qs shared.a shared.o; }
done
for name in "${names[@]}"; do
    "${compile[@]}" -shared "-D${name//-/_}_collector=mdn_plugin" "$name"/*.c shared.a \
        "${linking[@]}" -o "$name.so"
    "$prefix/bin/midden" check "--gc=./$name.so" --steps=100000 | tee result
    grep -q "^./$name.so: passed 100000 steps" result
done

for header in "$prefix"/include/midden-spaces/{base,gc/spaces}/*.h; do
    cc -Wall -Wextra -Werror -fsyntax-only "${compiling[@]}" -include "$header" -x c /dev/null
done
