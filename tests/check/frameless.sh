# frameless.sh COMPILER TOP LIBRARY: a host without frames works however it is compiled.
compiler=$1 top=$2 library=$3
source "$(dirname "$0")/expect.sh"

export ASAN_OPTIONS=detect_stack_use_after_return=1
for flags in -O0 -O1 -O2 -O3 "-O2 -fsanitize=address"; do
    # shellcheck disable=SC2086 # several flags
    "$compiler" $flags -I"$top/include" "$top/tests/check/frameless.c" "$library" -lm -ldl \
        -pthread -o host >output 2>&1 || fail "$compiler $flags cannot build the host"
    ./host >output 2>&1 || fail "the host fails when built by $compiler $flags"
done
