#!/bin/bash
# The Debian package holds a working program and names the libraries that it needs.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
command -v dpkg-shlibdeps >/dev/null || exit 77

cpack --config "$build/CPackConfig.cmake" -B . -D CPACK_DEBIAN_COMPRESSION_TYPE=gzip >/dev/null
depends=$(dpkg-deb --field midden_*.deb Depends Recommends)
for package in libc6 libgmp10 libutf8proc libjansson4 libunwind8 libedit2; do
    [[ $depends == *"$package"* ]]
done
absent 'libgc1|guile|chez|cunit' <<<"$depends"

dpkg-deb --extract midden_*.deb root
[[ $(root/usr/bin/midden eval '(+ 1 2)') == 3 ]]
grep -qi jemalloc root/usr/share/doc/midden/copyright.jemalloc
find root -name midden-interp.pc | grep -q .
