#!/bin/bash
# FetchContent builds the Store from a git URL, where CMake can find no other library.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
copy_consumer

mkdir origin nothing
cp -r "$top"/{CMakeLists.txt,LICENSE,cmake,include,base,gc} origin
git -C origin init --quiet --initial-branch=main
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.invalid commit --quiet --message Copy
nothing=(-DCMAKE_FIND_ROOT_PATH="$scratch/nothing" -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY)

cmake -S consumer/fetch -B out -DMIDDEN_URL="file://$scratch/origin" "${nothing[@]}" >/dev/null
cmake --build out --parallel 2 >/dev/null
prints_as store out/store

# The same on its own, installed.
cmake -S origin -B alone -DMIDDEN_INTERP=OFF -DCMAKE_BUILD_TYPE=Debug "${nothing[@]}" >/dev/null
cmake --build alone --parallel 2 >/dev/null
build=$scratch/alone
install_and_move
find "$prefix" | absent 'interp|/bin/'
read -ra flags < <(pkg-config --cflags --libs midden-gc)
cc consumer/store.c "${flags[@]}" -Wl,-rpath,"$libraries" -o store
prints_as store ./store
