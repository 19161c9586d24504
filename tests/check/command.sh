# command.sh MIDDEN PLUGIN_FOLDER: the check command, its replay files, and loading plug-ins.
midden=$1 plugins=$2
source "$(dirname "$0")/expect.sh"

collectors=$("$midden" collectors | cut -d' ' -f1)
MIDDEN_GC=nogc expect 0 passed "$midden" check --steps=2000
[ "$(cut -d: -f1 output)" = "$collectors" ] || fail "not every collector was checked"

for plugin in simple moving short_struct; do
    expect 0 "passed 20000 steps" "$midden" check --gc="$plugins/$plugin.so" --steps=20000
done

expect 0 passed "$midden" check --gc=semi-space --steps=20000 --seed=7 && mv output first
expect 0 passed "$midden" check --gc=semi-space --steps=20000 --seed=7
cmp -s first output || fail "a seed does not repeat"
expect 0 passed "$midden" check --gc=semi-space --steps=20000 --seed=8
cmp -s first output && fail "the seed has no effect"

# Plug-ins that know nothing of threads work among them, and a broken one is still caught.
for plugin in simple moving; do
    expect 0 passed "$midden" check --gc="$plugins/$plugin.so" --steps=10000 --threads=3
done
expect 2 "1 to 256" "$midden" check --threads=257
expect 2 ":2: more than 256 threads" "$midden" check --replay=<(printf 'midden-replay 2\nthreads 257\n')
printf '%s\n' 'midden-replay 2' 'threads 2' 'r0 = new(slots 1, bytes 0)' 'repeat 2: collect' 'r0 = 0' \
    'collect' >shared
expect 0 "passed 8 steps" "$midden" check --gc=generational --replay=shared
expect 0 "passed 12 steps" "$midden" check --gc=generational --replay=shared --threads=3
expect 4 "in thread 1, .*kept garbage" "$midden" check --gc="$plugins/marks_not_cleared.so" --replay=shared

expect 0 passed "$midden" check --roots=conservative --steps=500
[ "$(cut -d: -f1 output | sort | xargs)" = "generational incremental mark-sweep nogc" ] ||
    fail "the wrong collectors were checked with conservative roots"
expect 2 "generational" "$midden" check --roots=conservative --gc=semi-space

expect 3 "refused every allocation" "$midden" check --gc=semi-space --steps=100 --heap=1

# Files that are not plug-ins, in a command that checks and in one that runs.
echo "not a library" >text.so
head -c 3000 "$plugins/simple.so" >short.so
mkdir folder.so
for command in "check --steps=10" "stress binary-trees --scale=0.001"; do
    expect 2 "missing.so: No such file" "$midden" $command --gc=./missing.so
    expect 2 "text.so is not a collector plug-in" "$midden" $command --gc=text.so
    expect 2 "cut short" "$midden" $command --gc=./short.so
    expect 2 "not a file" "$midden" $command --gc=./folder.so
    expect 2 "does not define mdn_plugin" "$midden" $command --gc="$plugins/no_symbol.so"
    expect 2 "built for version 2 .* this is version 1" "$midden" $command --gc="$plugins/future_version.so"
    expect 2 "incomplete" "$midden" $command --gc="$plugins/no_collect.so"
    expect 2 "mdn_gc_from_the_future" "$midden" $command --gc="$plugins/unknown_function.so"
    expect 2 "the choices are .*semi-space" "$midden" $command --gc=semispace
done

# A plug-in serves other commands, and --gc-verify catches a broken one in them.
expect 0 . "$midden" stress gcbench --scale=0.01 --gc="$plugins/simple.so" --gc-verify
expect 4 "slot [0-9]+ of object .* refers to" "$midden" stress gcbench --scale=0.01 --gc-verify \
    --gc-stress=100 --gc="$plugins/last_slot_skipped.so"
grep -q "path from a root" output && grep -q "native backtrace" output || fail "the report is incomplete"

# Saving never replaces an earlier failure, and the printed command works as it stands.
cp "$plugins/marks_not_cleared.so" "it's mine.so"
expect 4 FAILED "$midden" check --gc="./it's mine.so"
expect 4 FAILED "$midden" check --gc="./it's mine.so"
[ -s "it's mine.replay" ] && [ -s "it's mine-2.replay" ] || fail "a replay file is missing"
again=$(sed -n 's/^To see it again: midden//p' output)
eval "expect 4 'should hold|kept garbage' \"\$midden\" $again"
expect 4 "replay=chosen" "$midden" check --gc="./it's mine.so" --save=chosen
expect 2 "no/such" "$midden" check --save=no/such/file

# Replay files as editors leave them, and files that are none.
printf '\xef\xbb\xbfmidden-replay 1\r\n\r\n  r0=new(slots 1,bytes 0) # é\r\nrepeat 3: collect' >edited
expect 0 "passed 2 steps" "$midden" check --gc=mark-sweep --replay=edited
printf 'midden-replay 1\nmax-objects 1\nr0 = new(slots 0, bytes 0)\nr1 = new(slots 0, bytes 0)\n' >full
expect 0 " 1 refused" "$midden" check --gc=mark-sweep --replay=full
expect 0 " 0 refused" "$midden" check --gc=mark-sweep --replay=full --max-objects=2
expect 2 "cannot read absent" "$midden" check --replay=absent
expect 2 "Is a directory" "$midden" check --replay=folder.so
expect 2 "short.so:1: not a replay file" "$midden" check --replay=short.so
expect 2 "version 3, but only 1 to 2" "$midden" check --replay=<(echo midden-replay 3)
for line in "r16 = 1" "r0 = 99999999999999999999" "heap -1" "collect garbage"; do
    expect 2 ":3: '$line' is neither" "$midden" check --replay=<(printf 'midden-replay 1\n\n%s\n' "$line")
done
