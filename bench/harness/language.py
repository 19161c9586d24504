"""The interpreter beside Guile and Chez Scheme: programs, start-up, compiling and call/cc."""

import shutil
import subprocess

from . import schemes
from .measure import Job, geometric_mean, interleave, least
from .report import heading, number, table, times
from .schemes import CHEZ, GUILE, GUILE_JIT
from .plan import BENCH, Plan

PROGRAMS = sorted(path.stem for path in (BENCH / "programs").glob("*.scm"))

# These mostly measure GMP, the hash tables or the string procedures, so they are in no mean.
LIBRARY_BOUND = ["big-numbers", "strings", "tables"]

# The others build pairs, closures, vectors or records in their inner loops.
SELDOM_ALLOCATING = ["arrays", "calls", "fourier", "orbits", "pentominoes", "sudoku"]


def programs(plan: Plan) -> None:
    names = plan.workloads(PROGRAMS)
    if not names:
        return
    collectors = plan.contenders(plan.collecting) if plan.only_contenders else []
    collectors = collectors or plan.collectors[:1]
    peers = schemes.installed(plan, [GUILE, GUILE_JIT, CHEZ])
    contenders = collectors + peers
    heading(
        "Scheme programs",
        "Median wall time in ms, with CPU time in brackets. `guile` runs without its JIT. Guile "
        f"and Chez run code compiled beforehand. The speeds are those of Midden on {collectors[0]} "
        "relative to each peer, between the fastest of five runs, with start-up taken off. "
        f"The means leave out {', '.join(LIBRARY_BOUND)}, which measure a library, and the second "
        f"also {', '.join(SELDOM_ALLOCATING)}.",
    )
    sources = {name: BENCH / f"programs/{name}.scm" for name in names}
    empty = "(import (scheme base) (scheme write) (scheme process-context))\n(newline)\n"
    sources["start-up"] = schemes.scratch_file(plan, "empty.scm", empty)
    results = interleave({
        (name, contender): schemes.program_job(plan, contender, source, runs=5)
        for name, source in sources.items()
        for contender in contenders
    })

    def speeds(peer: str, among: list[str]) -> list[float]:
        def net(name: str, contender: str) -> float:
            return results[name, contender].time_beyond(results["start-up", contender])

        return [net(name, peer) / net(name, collectors[0]) for name in among]

    def row(title: str, cells: list[str], among: list[str]) -> list[str]:
        means = [number(geometric_mean(speeds(peer, among))) if among else "" for peer in peers]
        return [title, *cells, *means]

    rows = [
        row(name, [times(results[name, who]) for who in contenders], [name] * (name in names))
        for name in sources
    ]
    counted = [name for name in names if name not in LIBRARY_BOUND]
    allocating = [name for name in counted if name not in SELDOM_ALLOCATING]
    blanks = [""] * len(contenders)
    rows.append(row(f"geometric mean of {len(counted)}", blanks, counted))
    rows.append(row(f"of the {len(allocating)} that allocate", blanks, allocating))
    table(["", *contenders, *(f"speed / {peer}" for peer in peers)], rows)

    at_least = plan.targets.at_least
    if GUILE in peers and "binary-trees" in names:
        at_least("binary-trees in Scheme against guile", speeds(GUILE, ["binary-trees"])[0], 2)
    wanted = {GUILE: (2, 2, 1), GUILE_JIT: (1, 1, 1), CHEZ: (1.2, 1, 0.6)}
    for peer in peers if names == PROGRAMS else []:
        heavy, mean, worst = wanted[peer]
        title = f"programs against {peer}"
        at_least(f"{title}: those that allocate", geometric_mean(speeds(peer, allocating)), heavy)
        at_least(f"{title}: mean", geometric_mean(speeds(peer, counted)), mean)
        at_least(f"{title}: worst", least(speeds(peer, counted)), worst)


def _peak_resident_mib(command: list[str]) -> float:
    """A child of this process would inherit Python's peak, so GNU time starts it."""
    timer = shutil.which("time")
    if not timer:
        return float("nan")
    run = subprocess.run([timer, "-f", "%M", *command], capture_output=True, text=True, check=True)
    return int(run.stderr.split()[-1]) / 1024


def start_up(plan: Plan) -> None:
    heading("Start-up", "Evaluating `1` in a new process. `true` shows what any process costs.")
    one = str(schemes.scratch_file(plan, "one.scm", "1\n"))
    commands = {
        GUILE_JIT: [schemes.PEER_PROGRAMS[GUILE_JIT], "-c", "1"],
        CHEZ: [schemes.PEER_PROGRAMS[CHEZ], "--script", one],
    }
    jobs = {
        "midden": Job([plan.midden, "eval", "1"], plan.runs(51)),
        "true": Job(["true"], plan.runs(51)),
    }
    for peer in schemes.installed(plan, list(commands)):
        jobs[peer] = Job(commands[peer], plan.runs(5))
    # Not interleaved: a peer's start would push the short ones out of the processor's caches.
    results = {name: interleave({name: job})[name] for name, job in jobs.items()}
    memory = {name: _peak_resident_mib(job.command) for name, job in jobs.items()}
    table(
        ["", "wall ms", "CPU ms", "resident MiB"],
        ([name, number(series.wall * 1000), number(series.cpu * 1000), number(memory[name])]
         for name, series in results.items()),
    )
    plan.targets.at_most("start-up: time", results["midden"].wall * 1000, 5, " ms")
    plan.targets.at_most("start-up: resident size", memory["midden"], 10, " MiB")


def _long_source(lines: int, in_one_body: bool) -> str:
    """Every procedure is called, since Midden compiles one at its first call."""
    count = lines // 5
    text = "".join(
        f"(define (step-{index} x)\n"
        f"  (let loop ((n 2) (sum x))\n"
        f"    (cond ((= n 0) (- sum {2 * index - 1}))\n"
        f"          (else (loop (- n 1) (+ sum {index}))))))\n"
        f"(define value-{index + 1} (step-{index} value-{index}))\n"
        for index in range(count)
    )
    text = f"(define value-0 0)\n{text}(unless (= value-{count} {count}) (exit 1))\n"
    return f"(let ()\n{text})\n" if in_one_body else text


def compiling(plan: Plan) -> None:
    heading("Long sources", "Wall and CPU time in ms to read, compile and run a generated file.")
    sizes = [10_000, 100_000]
    jobs = {}
    for lines in sizes:
        flat = schemes.scratch_file(plan, f"flat-{lines}.scm", _long_source(lines, False))
        nested = schemes.scratch_file(plan, f"nested-{lines}.scm", _long_source(lines, True))
        jobs["top-level definitions", lines] = Job([plan.midden, "run", str(flat)], plan.runs(3))
        jobs["one body", lines] = Job([plan.midden, "run", str(nested)], plan.runs(3))
        for peer in schemes.installed(plan, [CHEZ]):
            command = [schemes.PEER_PROGRAMS[peer], "--script", str(flat)]
            jobs[f"top-level definitions in {peer}", lines] = Job(command, 1)
    results = interleave(jobs)
    growth = {
        shape: results[shape, sizes[1]].wall / results[shape, sizes[0]].wall * sizes[0] / sizes[1]
        for shape, _ in jobs
    }
    table(
        ["", *(f"{lines:,} lines" for lines in sizes), "growth per line"],
        ([shape, *(times(results[shape, lines]) for lines in sizes), number(growth[shape])]
         for shape in growth),
    )
    for shape in ["top-level definitions", "one body"]:
        plan.targets.at_most(f"time per line at 100,000 lines: {shape}", growth[shape], 1.5)


def capture(plan: Plan) -> None:
    heading("Continuations", "Nanoseconds for one `call/cc` in a loop, by the depth of the stack.")
    depths = [10, 100_000]
    ours = plan.collectors[0]
    contenders = [ours, *schemes.installed(plan, [GUILE_JIT, CHEZ])]
    probe = BENCH / "probes/capture.scm"
    results = interleave({
        (contender, depth): schemes.program_job(plan, contender, probe, 3, [str(depth)])
        for contender in contenders
        for depth in depths
    })
    costs = {
        contender: [results[contender, depth].median("capture_ns") for depth in depths]
        for contender in contenders
    }
    table(
        ["", *(f"{depth:,} frames" for depth in depths)],
        ([contender, *map(number, costs[contender])] for contender in contenders),
    )
    plan.targets.at_most("call/cc at 100,000 frames against 10", costs[ours][1] / costs[ours][0], 2)
