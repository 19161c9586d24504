#!/bin/bash
# Runs an embedding example under every collector, and compares what it prints with NAME.out.
# Usage: examples.sh MIDDEN NAME PROGRAM
set -euo pipefail
here=$(dirname "$0")
examples=$here/../../examples/embed
name=$2
program=$3

# Usage: fails STATUS TEXT COMMAND...
fails() {
    local status=0 message
    message=$("${@:3}" 2>&1) || status=$?
    echo "$message"
    [[ $status == "$1" && $message == *"$2"* ]]
}

prints() {
    "$@" | sed 's/[0-9.]* ms/... ms/g' | diff "$here/${name/boehm/conservative}.out" -
}

try() {
    case $name/$1 in
    store/nogc) fails 3 "out of memory" "$program" nogc ;;
    conservative/mark-compact | conservative/semi-space | conservative/refcount)
        fails 2 mark-sweep "$program" "$1" ;;
    tiny/*) prints "$program" "$1" <"$examples/turns.tiny" ;;
    sift/*) prints "$program" "$examples/sift.scm" "$1" <"$examples/sift.log" ;;
    parallel/*) prints "$program" "$1" 18 ;;
    *) prints "$program" "$1" ;;
    esac
}

collectors=$("$1" collectors --json |
    python3 -c 'import json, sys; print(*(entry["name"] for entry in json.load(sys.stdin)))')
for collector in $collectors; do
    echo "$collector"
    try "$collector"
done

# An error ends the small language at once, so it frees nothing.
export ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0
case $name in
store) (($(wc -l <"$examples/store.c") < 100)) ;;
tiny)
    fails 1 "absent: no such variable" "$program" <<<'(absent)'
    fails 1 "wrong number of operands" "$program" <<<'((fn (a) a))'
    fails 1 "is not closed" "$program" <<<'(print 1'
    fails 1 "has no end" "$program" <<<'"text'
    fails 1 "stack overflow" "$program" <<<'(def f (fn () (+ 1 (f)))) (f)'
    ;;
sift)
    fails 1 "confined" "$program" - <<<'(open-input-file "sift.log")'
    fails 1 "expected a width" "$program" - <<<'(define width "wide")'
    ;;
esac
