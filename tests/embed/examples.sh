#!/bin/bash
# Runs the embedding examples under every collector. Usage: examples.sh MIDDEN STORE HOST
set -euo pipefail
here=$(dirname "$0")

collectors=$("$1" collectors --json |
    python3 -c 'import json, sys; print(*(entry["name"] for entry in json.load(sys.stdin)))')
for collector in $collectors; do
    echo "$collector"
    "$3" "$collector" | diff "$here/host.out" -
    if [[ $collector == nogc ]]; then
        status=0
        message=$("$2" nogc 2>&1) || status=$?
        [[ $status == 3 && $message == *"out of memory"* ]]
    else
        "$2" "$collector" | diff "$here/store.out" -
    fi
done
(($(wc -l <"$here/../../examples/embed/store.c") < 100))
