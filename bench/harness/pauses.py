"""How long the program is stopped, and what short pauses cost in time and space."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from .measure import Job, Series, geometric_mean, greatest, interleave, least
from .plan import PAUSE_WORKLOADS, POINTER_WORKLOADS, Plan, Setup
from .report import heading, milliseconds, number, table, times

WORKLOADS = [*POINTER_WORKLOADS, "binary-trees", "cache", "window", "window-deep"]

DEFAULT = Setup("generational")
MALLOC = Setup("malloc")

Results = Mapping[tuple[str, Setup], Series]


@dataclass(frozen=True)
class Promise:
    """A setup's bounds; zero is none. The ratios are to the baseline's collector, with no flags."""

    label: str
    setup: Setup
    longest_ms: float
    p99_ms: float = 0
    utilisation: float = 0
    mean_time: float = 0
    worst_time: float = 0
    mean_cpu: float = 0
    worst_heap: float = 0

    @property
    def baseline(self) -> Setup:
        return replace(self.setup, baseline=True, pause_target_ms=0)


NO_FLAGS = Promise("generational", DEFAULT, 10, p99_ms=3, mean_time=0.95, worst_time=1.15,
                   mean_cpu=1.2, worst_heap=1.25)
ONE_MS = Promise("generational --pause-target=1ms", replace(DEFAULT, pause_target_ms=1), 2,
                 utilisation=0.5, mean_time=1.3, worst_time=1.6, worst_heap=1.6)
INCREMENTAL = Promise("incremental", Setup("incremental"), 1, utilisation=0.5, mean_time=1.1,
                      worst_heap=1.3)
ONE_PROCESSOR = Promise("generational on one processor", replace(DEFAULT, one_processor=True), 10,
                        p99_ms=3, mean_time=1.25)


def _ratios(results: Results, names: Sequence[str], promise: Promise, figure: str) -> list[float]:
    return [
        results[name, promise.setup].median(figure) / results[name, promise.baseline].median(figure)
        for name in names if (name, promise.baseline) in results
    ]


def _gap(series: Series | None) -> str:
    """Not every workload keeps a clock."""
    return number((series.median("slowest_step_ns") or math.nan) / 1e6) if series else "-"


def _print_table(results: Results, names: Sequence[str], promise: Promise) -> None:
    columns: dict[str, Callable[[str], str]] = {
        "longest": lambda name: milliseconds(results[name, promise.setup], "max_pause_ns"),
        "p99": lambda name: milliseconds(results[name, promise.setup], "p99_pause_ns"),
        "MMU": lambda name: number(results[name, promise.setup].median("mmu_10ms")),
        "gap": lambda name: _gap(results[name, promise.setup]),
    }
    if (names[0], MALLOC) in results:
        columns["malloc's gap"] = lambda name: _gap(results[name, MALLOC])
    columns["time"] = lambda name: times(results[name, promise.setup])
    columns["heap"] = lambda name: number(
        results[name, promise.setup].median("peak_heap_bytes") / 2**20
    )
    ratios = {}
    if (names[0], promise.baseline) in results:
        columns["baseline's longest"] = lambda name: milliseconds(
            results[name, promise.baseline], "max_pause_ns"
        )
        figures = {"time": "wall", "CPU": "cpu", "heap": "peak_heap_bytes"}
        ratios = {f"{title} / baseline": _ratios(results, names, promise, figure)
                  for title, figure in figures.items()}
    rows = [
        [name, *(cell(name) for cell in columns.values()),
         *(number(values[index]) for values in ratios.values())]
        for index, name in enumerate(names)
    ]
    if ratios:
        means = [number(geometric_mean(values)) for values in ratios.values()]
        rows.append(["geometric mean", *[""] * len(columns), *means])
    table([f"`{promise.label}`", *columns, *ratios], rows)


def _judge(plan: Plan, results: Results, names: Sequence[str], promise: Promise) -> None:
    def own(figure: str, unit: float = 1) -> list[float]:
        return [results[name, promise.setup].median(figure) / unit for name in names]

    wall, cpu, heap = (
        _ratios(results, names, promise, figure) for figure in ("wall", "cpu", "peak_heap_bytes")
    )
    for what, values, summary, bound, unit in [
        ("longest pause", own("max_pause_ns", 1e6), greatest, promise.longest_ms, " ms"),
        ("p99 pause", own("p99_pause_ns", 1e6), greatest, promise.p99_ms, " ms"),
        ("mean time", wall, geometric_mean, promise.mean_time, "x"),
        ("worst time", wall, greatest, promise.worst_time, "x"),
        ("CPU time", cpu, geometric_mean, promise.mean_cpu, "x"),
        ("peak heap", heap, greatest, promise.worst_heap, "x"),
    ]:
        if values and bound:
            plan.targets.at_most(f"{promise.label}: {what}", summary(values), bound, unit)
    if promise.utilisation:
        lowest = least(own("mmu_10ms"))
        plan.targets.at_least(f"{promise.label}: MMU", lowest, promise.utilisation, "")


def _section(
    plan: Plan,
    title: tuple[str, str],
    names: Sequence[str],
    promises: Sequence[Promise],
    job: Callable[[str, Setup], Job],
    floor: Sequence[Setup] = (),
) -> None:
    promises = [promise for promise in promises if plan.setups([promise.setup])]
    if not names or not promises:
        return
    heading(*title)
    setups = [setup for promise in promises for setup in (promise.setup, promise.baseline)]
    results = interleave({
        (name, setup): job(name, setup)
        for name in names for setup in plan.setups([*setups, *floor])
    })
    for promise in promises:
        _print_table(results, names, promise)
        _judge(plan, results, names, promise)


def _chosen(plan: Plan, usual: Sequence[str]) -> list[str]:
    """`window-ballast` takes as long as all the others, so it runs only when asked for."""
    return plan.workloads([*WORKLOADS, "window-ballast"]) if plan.only_workloads else list(usual)


def pauses(plan: Plan) -> None:
    title = (
        "Pauses",
        "With no heap limit; medians of three runs. `longest` and `p99` are pauses in ms, `MMU` is "
        "the least share of any 10 ms that is left to the program, and `gap` is the longest time "
        "in ms between two of its own clock readings. `time` is wall (CPU) time in ms, and `heap` "
        "the peak in MiB.",
    )
    _section(plan, title, _chosen(plan, WORKLOADS), [NO_FLAGS, ONE_MS],
             lambda name, setup: plan.job(name, setup, 3), floor=[MALLOC])


def incremental(plan: Plan) -> None:
    title = ("Pauses of incremental", "As under Pauses.")
    _section(plan, title, _chosen(plan, WORKLOADS), [INCREMENTAL],
             lambda name, setup: plan.job(name, setup, 3))


def on_one_processor(plan: Plan) -> None:
    title = ("On one processor", "As under Pauses, with the process bound to one processor.")
    _section(plan, title, _chosen(plan, POINTER_WORKLOADS), [ONE_PROCESSOR],
             lambda name, setup: plan.job(name, setup, 3))


def in_scheme(plan: Plan) -> None:
    def job(name: str, setup: Setup) -> Job:
        is_window = name in PAUSE_WORKLOADS
        probe = ["window", name.partition("-")[2] or "plain"] if is_window else [name]
        return plan.probe_job(probe, setup, 1)

    title = ("Pauses in Scheme", "As under Pauses, for the same workloads in Scheme; one run each.")
    names = [name for name in _chosen(plan, [*POINTER_WORKLOADS, "window"])
             if name in POINTER_WORKLOADS + PAUSE_WORKLOADS]
    # The baseline's interpreter differs too, so its times say little about the collector.
    promises = [
        Promise(f"{promise.label}, in Scheme", promise.setup, promise.longest_ms, promise.p99_ms,
                promise.utilisation)
        for promise in (NO_FLAGS, ONE_MS)
    ]
    _section(replace(plan, baseline=None), title, names, promises, job)


def by_live_size(plan: Plan) -> None:
    names = _chosen(plan, ["survivors", "old-table"])
    setups = plan.setups([DEFAULT, INCREMENTAL.setup])
    scales = [0.05, 1, 10]
    if not names or not setups:
        return
    heading("Pauses by live size", "The longest pause in ms, with no heap limit; one run each.")
    results = interleave({
        (name, setup, scale): plan.job(name, replace(setup, scale=scale), 1)
        for name in names for setup in setups for scale in scales
    })
    live = [results[names[0], setups[0], scale].median("peak_live_bytes") for scale in scales]
    table(
        ["", *(number(size / 2**20, " MiB") for size in live)],
        ([f"{name}, {setup.contender}",
          *(milliseconds(results[name, setup, scale], "max_pause_ns") for scale in scales)]
         for name in names for setup in setups),
    )
    for promise in (NO_FLAGS, INCREMENTAL):
        if promise.setup in setups:
            longest = [results[name, promise.setup, scales[-1]].median("max_pause_ns") / 1e6
                       for name in names]
            plan.targets.at_most(f"{promise.label}: longest pause at ten times the scale",
                                 greatest(longest), promise.longest_ms, " ms")


def at_limits(plan: Plan) -> None:
    names = _chosen(plan, [*POINTER_WORKLOADS, "window"])
    factors = [2, 1.3]
    if not names or not plan.setups([DEFAULT]):
        return
    heading(
        "At a hard limit",
        "`generational` in a heap of 2 and of 1.3 times the peak live size: the longest pause in "
        "ms, the collections that fell back to stopping the program, and wall (CPU) time in ms. "
        "One run each.",
    )
    results = interleave({
        (name, factor): plan.job(name, replace(DEFAULT, heap_factor=factor), 1)
        for name in names for factor in factors
    })

    def cells(series: Series) -> list[str]:
        fallbacks = series.failure or f"{series.median('fallbacks'):.0f}"
        return [milliseconds(series, "max_pause_ns"), fallbacks, times(series)]

    figures = ["longest", "fallbacks", "time"]
    table(
        ["", *(f"{factor}x: {figure}" for factor in factors for figure in figures)],
        ([name, *(cell for factor in factors for cell in cells(results[name, factor]))]
         for name in names),
    )
    longest = greatest([results[name, 2].median("max_pause_ns") / 1e6 for name in names])
    plan.targets.at_most("longest pause in 2x live", longest, NO_FLAGS.longest_ms, " ms")
    finished = sum(not results[name, 1.3].failure for name in names)
    plan.targets.finishes("pointer-rich workloads finished in 1.3x live", finished, len(names))
