"""Measures Midden beside its peers and prints the results as Markdown."""

import argparse
import contextlib
import io
import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from . import calls, language, overhead, pauses, report, schemes, space, speed, threads
from .plan import ALL_WORKLOADS, BENCH, C_PEERS, Plan

SECTIONS: dict[str, Callable[[Plan], None]] = {
    "throughput": speed.throughput,
    "pauses": pauses.pauses,
    "incremental": pauses.incremental,
    "scheme-pauses": pauses.in_scheme,
    "live-size": pauses.by_live_size,
    "one-processor": pauses.on_one_processor,
    "limits": pauses.at_limits,
    "threads": threads.threads,
    "parallel": threads.parallel_tracing,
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
    add("--baseline", type=Path, metavar="CHECKOUT",
        help="also measure another version of Midden, which is built in CHECKOUT/build")
    add("--write", type=Path, metavar="PAGE",
        help="put each section between its markers in this page, such as docs/benchmarks.md")
    return parser


def _build_on_baseline(build: Path, baseline: Path) -> None:
    """Today's workloads, on the other checkout's Store."""
    configure = [str(build), f"-DMIDDEN_BASELINE={baseline}"]
    for arguments in [configure, ["--build", str(build), "-t", "on-baseline"]]:
        subprocess.run(["cmake", *arguments], stdout=sys.stderr, check=True)


def _read_plan() -> tuple[list[str], Plan, Path | None]:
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
        (given.workloads, ALL_WORKLOADS + language.PROGRAMS),
        (given.gc, collectors + C_PEERS + list(schemes.PEER_PROGRAMS)),
    ]:
        for name in set(chosen) - set(known):
            parser.error(f"unknown name '{name}'; choose from {', '.join(dict.fromkeys(known))}")
    if given.write and not given.write.is_file():
        parser.error(f"{given.write} is not a file")
    baseline = given.baseline and given.baseline.resolve()
    if baseline:
        if not (baseline / "build/midden").exists():
            parser.error(f"{baseline / 'build/midden'} is missing; run `make` in {baseline}")
        _build_on_baseline(build, baseline)
    plan = Plan(build, collectors, given.workloads, given.gc, given.runs, given.scale, baseline)
    return given.sections or list(SECTIONS), plan, given.write


def _run_section(name: str, plan: Plan, page: Path | None) -> None:
    if not page:
        SECTIONS[name](plan)
        return
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        SECTIONS[name](plan)
    print(printed.getvalue(), end="", flush=True)
    if printed.getvalue():
        note = f"\nThe workloads ran at {plan.scale:g} times their scale." * (plan.scale != 1)
        note += f"\nRuns of each measurement: {plan.only_runs}." * bool(plan.only_runs)
        report.replace_section(page, name, printed.getvalue() + note)


def main() -> None:
    sections, plan, page = _read_plan()
    print(f"# Benchmarks\n\n{report.hardware()}")
    if plan.scale != 1:
        print(f"\nThe C workloads run at {plan.scale} times their usual scale.")
    for peer, program in schemes.PEER_PROGRAMS.items():
        if plan.contenders([peer]) != schemes.installed(plan, [peer]):
            print(f"\n{program} is not installed, so `{peer}` and its targets are left out.")
    for name in sections:
        start = time.monotonic()
        _run_section(name, plan, page)
        print(f"[{name}: {time.monotonic() - start:.0f} s]", file=sys.stderr)
    plan.targets.print()
