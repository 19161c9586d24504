"""Measures Midden beside its peers and prints the results as Markdown."""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from . import calls, language, overhead, pauses, report, schemes, space, speed
from .plan import BENCH, C_PEERS, FRAGMENTING_WORKLOADS, PAUSE_WORKLOADS, WORKLOADS, Plan

SECTIONS: dict[str, Callable[[Plan], None]] = {
    "throughput": speed.throughput,
    "pauses": pauses.pauses,
    "tight": space.tight_heaps,
    "smallest": space.smallest_heaps,
    "scaling": speed.scaling,
    "resident": space.resident,
    "programs": language.programs,
    "start-up": language.start_up,
    "compiling": language.compiling,
    "capture": language.capture,
    "calls": calls.calls,
    "overhead": overhead.overhead,
}


def _parser() -> argparse.ArgumentParser:
    def names(text: str) -> list[str]:
        return text.split(",")

    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"default: all of {', '.join(SECTIONS)}")
    add("-w", "--workloads", type=names, default=[], metavar="A,B",
        help="only these workloads and Scheme programs")
    add("-g", "--gc", type=names, default=[], metavar="A,B",
        help="only these collectors and peers (boehm, malloc, guile, guile-jit, chez)")
    add("-r", "--runs", type=int, default=0, metavar="N", help="runs of each measurement")
    add("-s", "--scale", type=float, default=1, metavar="X", help="of the C workloads")
    add("--build", type=Path, default=BENCH.parent / "build", metavar="FOLDER")
    return parser


def _read_plan() -> tuple[list[str], Plan]:
    parser = _parser()
    given = parser.parse_intermixed_args()
    build = given.build.resolve()
    for program in ["midden", "bench/on-store", *(f"bench/on-{peer}" for peer in C_PEERS)]:
        if not (build / program).exists():
            parser.error(f"{build / program} is missing; `make bench` builds it")
    if given.runs < 0 or not 0.001 <= given.scale <= 100:
        parser.error("--runs must be positive, and --scale between 0.001 and 100")
    listing = subprocess.check_output([build / "midden", "collectors", "--json"])
    collectors = [entry["name"] for entry in json.loads(listing)]
    for chosen, known in [
        (given.sections, list(SECTIONS)),
        (given.workloads, WORKLOADS + FRAGMENTING_WORKLOADS + PAUSE_WORKLOADS + language.PROGRAMS),
        (given.gc, collectors + C_PEERS + list(schemes.PEER_PROGRAMS)),
    ]:
        for name in set(chosen) - set(known):
            parser.error(f"unknown name '{name}'; choose from {', '.join(dict.fromkeys(known))}")
    plan = Plan(build, collectors, given.workloads, given.gc, given.runs, given.scale)
    return given.sections or list(SECTIONS), plan


def main() -> None:
    sections, plan = _read_plan()
    print(f"# Benchmarks\n\n{report.hardware()}")
    if plan.scale != 1:
        print(f"\nThe C workloads run at {plan.scale} times their usual scale.")
    for peer, program in schemes.PEER_PROGRAMS.items():
        if plan.contenders([peer]) != schemes.installed(plan, [peer]):
            print(f"\n{program} is not installed, so `{peer}` and its targets are left out.")
    for name in sections:
        start = time.monotonic()
        SECTIONS[name](plan)
        print(f"[{name}: {time.monotonic() - start:.0f} s]", file=sys.stderr)
    plan.targets.print()
