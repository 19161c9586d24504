#!/usr/bin/env python3
"""Run programs that carry their expected output, under every collector.

Each comment `;=> TEXT` in a program is the next line of its standard output. Header lines:

    ;; flags: FLAG...        options for `midden run`
    ;; args: ARGUMENT...     the program's own arguments
    ;; stdin: TEXT           one line of standard input; may be repeated
    ;; exit: N               the exit code, if not 0
    ;; stderr: REGEX         must occur in standard error, which otherwise must be empty
    ;; skip: WORD...         collectors, or flags such as --engine=model, that it cannot run under
    ;; stress: N             with --stress, collect at every Nth allocation instead of every one
    ;; stress-args: ARG...   with --stress, the arguments that make the program small

A program runs in an empty directory of its own, and may open 256 files at once. Unknown options
are passed to `midden run`.
"""
import argparse
import json
import re
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

SECONDS_PER_PROGRAM = 120
OPEN_FILES = 256
HEADER = re.compile(r"^;; (flags|args|stdin|exit|stderr|skip|stress|stress-args): (.*)$", re.M)
EXPECTED_LINE = re.compile(r";=> ?(.*)$", re.M)


@dataclass
class Program:
    path: Path
    header: dict[str, str]
    stdin: str
    expected: list[str]

    def words(self, key: str) -> list[str]:
        return self.header.get(key, "").split()


def load(path: Path) -> Program:
    text = path.read_text(encoding="utf-8")
    header = HEADER.findall(text)
    stdin = "".join(value + "\n" for key, value in header if key == "stdin")
    return Program(path.resolve(), dict(header), stdin, EXPECTED_LINE.findall(text))


def find_programs(paths: list[Path]) -> list[Program]:
    files = [file for path in paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    return [load(file) for file in files if file.suffix in (".scm", ".bcfae", ".rkt")]


def command_for(program: Program, run: list[str], stress: bool) -> list[str]:
    flags, arguments = program.words("flags"), program.words("args")
    if stress:
        flags = [f"--gc-stress={program.header.get('stress', 1)}", "--gc-verify", *flags]
        arguments = program.words("stress-args") or arguments
    return [*run, *flags, str(program.path), *arguments]


def fault_of(program: Program, command: list[str]) -> str | None:
    try:
        with tempfile.TemporaryDirectory() as directory:
            done = subprocess.run(command, input=program.stdin, capture_output=True, cwd=directory,
                                  encoding="utf-8", errors="replace", timeout=SECONDS_PER_PROGRAM)
    except subprocess.TimeoutExpired:
        return f"no answer in {SECONDS_PER_PROGRAM} s"
    differences = [f"line {number}: expected {expected!r}, printed {printed!r}"[:400]
                   for number, (expected, printed)
                   in enumerate(zip_longest(program.expected, done.stdout.splitlines()), 1)
                   if expected != printed][:20]
    if done.returncode != int(program.header.get("exit", 0)):
        differences.append(f"exit {done.returncode}")
    if not re.search(program.header.get("stderr", r"\A\Z"), done.stderr):
        differences.append(f"standard error: {done.stderr[:1000]}")
    return "\n  ".join(differences) or None


def list_collectors(midden: str) -> list[str]:
    listing = json.loads(subprocess.check_output([midden, "collectors", "--json"]))
    return [entry["name"] for entry in listing]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("midden", type=Path)
    parser.add_argument("paths", type=Path, nargs="+", help="programs, or folders of them")
    parser.add_argument("--stress", action="store_true", help="add --gc-stress --gc-verify")
    parser.add_argument("--gc", action="append", help="only this collector; may be repeated")
    options, flags = parser.parse_known_args()
    resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, OPEN_FILES))
    midden = str(options.midden.resolve())
    collectors = options.gc or list_collectors(midden)
    passed = failed = 0
    for program in find_programs(options.paths):
        for collector in collectors:
            if {collector, *flags} & set(program.words("skip")):
                continue
            command = command_for(program, [midden, "run", f"--gc={collector}", *flags], options.stress)
            fault = fault_of(program, command)
            if fault:
                print(f"{' '.join(command)}\n  {fault}", flush=True)
            failed += fault is not None
            passed += fault is None
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0 or passed == 0)


if __name__ == "__main__":
    sys.exit(main())
