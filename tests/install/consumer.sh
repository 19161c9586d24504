#!/bin/bash
# Hosts outside the tree build against the installation, by CMake and by pkg-config, and run.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
install_and_move
copy_consumer

cmake -S consumer -B out -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build out >/dev/null
for kind in shared static; do
    prints_as store "out/store_$kind"
    prints_as store "out/store_$kind" out/libplugin.so
    prints_as host "out/host_$kind"
    prints_as host "out/host_$kind" out/libplugin.so
    "out/manners_$kind"
done
out/late_loader "$libraries/libmidden-gc.so.0" out/libplugin.so
out/late_loader "$libraries/libmidden-interp.so.0" out/libplugin.so

read -ra flags < <(pkg-config --cflags --libs midden-interp)
cc consumer/host.c "${flags[@]}" -Wl,-rpath,"$libraries" -o host
prints_as host ./host

rm "$libraries"/libmidden-*.so*
read -ra flags < <(pkg-config --static --cflags --libs midden-interp)
cc consumer/host.c "${flags[@]}" -o host
prints_as host ./host
prints_as host ./host out/libplugin.so
