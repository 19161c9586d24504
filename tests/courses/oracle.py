#!/usr/bin/env python3
"""Check that Racket prints what the programs in the given folders expect, and ends as they do.

Programs without a #lang line, and those in a language that the oracle lacks, are left out.
With --record, a program that expects nothing yet gets Racket's output appended.
"""
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "lang"))
from run import find_programs

SKIPPED = 77
# A mutator prints the addresses of its own collector.
LANGUAGES = re.compile(r"^#lang (sicp|r5rs|racket|racket/base|plai)$", re.M)


def main():
    if not shutil.which("racket"):
        return SKIPPED
    folders = [Path(argument) for argument in sys.argv[1:] if argument != "--record"]
    programs = [program for program in find_programs(folders) if LANGUAGES.search(program.path.read_text())]
    wrong = 0
    for program in programs:
        done = subprocess.run(["racket", "-S", HERE / "oracle", program.path], capture_output=True, text=True)
        printed = done.stdout.splitlines()
        if "--record" in sys.argv and not program.expected:
            with program.path.open("a") as file:
                file.writelines(["\n", *(f";=> {line}\n" if line else ";=>\n" for line in printed)])
            program.expected = printed
        if printed != program.expected or done.returncode != int(program.header.get("exit", 0)):
            wrong += 1
            print(f"{program.path}: exit {done.returncode}\n{done.stdout}{done.stderr}")
    print(f"{len(programs) - wrong} agree, {wrong} differ")
    return int(wrong > 0 or not programs)


if __name__ == "__main__":
    sys.exit(main())
