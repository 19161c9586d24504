# shellcheck shell=bash
# Sourced by each test, whose one argument is the build folder. Leaves it in a scratch folder.
set -euo pipefail
trap 'echo "${BASH_SOURCE[0]}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
set -o errtrace

build=$(realpath "$1")
top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset MIDDEN_GC

# Installs into one folder and moves that to $prefix, so that no absolute path can be relied on.
install_and_move() {
    cmake --install "$build" --prefix "$scratch/staged" >/dev/null
    prefix=$scratch/moved
    mv staged "$prefix"
    libraries=$(dirname "$(find "$prefix" -name libmidden-gc.a)")
    export PKG_CONFIG_PATH=$libraries/pkgconfig
}

# Copies the consumer project and the embedding examples out of the tree.
copy_consumer() {
    cp -r "$top/tests/install/consumer" .
    cp "$top"/examples/embed/*.c "$top"/examples/collector/*.c consumer
}

# prints_as NAME COMMAND...: the command prints what the example of that name should.
prints_as() {
    "${@:2}" | diff "$top/tests/embed/$1.out" -
}

# absent PATTERN: no line of standard input matches.
absent() {
    ! grep -E -- "$1"
}
