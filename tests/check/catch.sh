# catch.sh MIDDEN PLUGIN PATTERN [OPTION]: the check catches the broken plug-in and
# saves a short script that fails again, and that a correct collector passes.
midden=$1 plugin=$2 pattern=$3
source "$(dirname "$0")/expect.sh"

expect 4 "^(At|While) .*($pattern)" "$midden" check --gc="$plugin" "${@:4}"
cat output
case $pattern in
crashed) grep -Eq '#[0-9]+ mark \(crashes.so' output || fail "no backtrace of the crash" ;;
hangs) grep -Eq '#[0-9]+ collect \(hangs_on_cycles.so' output || fail "no backtrace of the hang" ;;
esac
operations=$(sed -n 's/^Shrunk from .* to \([0-9]*\):$/\1/p' output)
[ "${operations:-999}" -le 20 ] || fail "not shrunk to 20 operations"

replay=$(basename "$plugin" .so).replay
expect 4 "^(At|While) .*($pattern)" "$midden" check --gc="$plugin" --replay="$replay"
expect 0 "passed $operations step" "$midden" check --gc=semi-space --replay="$replay"
