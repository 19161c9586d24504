#!/usr/bin/env python3
"""Run seeded random programs under Midden and under other evaluators, and compare their output.

The seeds take turns among the collectors. Unknown options are passed to `midden run`.
"""
import argparse
import shlex
import shutil
import subprocess
import sys
import tempfile
from itertools import zip_longest
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))
from generate import program
from run import SECONDS_PER_PROGRAM, list_collectors

SKIPPED = 77
# After a jump within a dynamic-wind, Guile 3.0.8 may run its thunks again, which R7RS forbids.
WITHOUT_WINDING = "(define (dynamic-wind before thunk after) (thunk))\n"
# A command, what its copy of a program begins with, and what both copies begin with.
PEERS = {
    "guile": ("guile --no-auto-compile -s",
              "(use-modules ((scheme base) #:hide (map)) (scheme inexact))\n", WITHOUT_WINDING),
    "chez": ("chezscheme --script", "", ""),
}


def output_of(command: list[str], path: Path, text: str) -> list[str]:
    path.write_text(text, encoding="utf-8")
    done = subprocess.run([*command, str(path)], stdin=subprocess.DEVNULL, capture_output=True,
                          encoding="utf-8", errors="replace", timeout=SECONDS_PER_PROGRAM)
    if done.returncode != 0 or not done.stdout:
        sys.exit(f"{path.name}: {shlex.join(command)}: exit {done.returncode}\n{done.stderr[-2000:]}")
    return done.stdout.splitlines()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("midden")
    parser.add_argument("peer", help="guile, chez, or a command that runs a file")
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--seeds", type=int, default=20, help="how many programs")
    options, flags = parser.parse_known_args()
    peer, preamble, shared = PEERS.get(options.peer, (options.peer, "", ""))
    command = shlex.split(peer)
    if not shutil.which(command[0]):
        print(f"{command[0]} is not installed")
        return SKIPPED
    collectors = list_collectors(options.midden)
    differing = lines = 0
    with tempfile.TemporaryDirectory() as directory:
        for seed in range(options.first, options.first + options.seeds):
            path, text = Path(directory, f"seed-{seed}.scm"), shared + program(seed)
            collector = collectors[seed % len(collectors)]
            ours = output_of([options.midden, "run", f"--gc={collector}", *flags], path, text)
            theirs = output_of(command, path, preamble + text)
            lines += len(ours)
            for number, (our_line, their_line) in enumerate(zip_longest(ours, theirs), 1):
                if our_line != their_line:
                    print(f"seed {seed} under {collector}, line {number}: {our_line}, not {their_line}")
                    differing += 1
                    break
    print(f"{options.seeds} programs, {lines} lines of output, {differing} differ")
    return int(differing > 0 or lines == 0)


if __name__ == "__main__":
    sys.exit(main())
