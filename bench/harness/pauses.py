"""The slowest push into a ring of messages, as the workload itself times it."""

from .measure import Job, Series, greatest, interleave
from .report import heading, number, table, times
from .plan import BENCH, PAUSE_WORKLOADS, Plan

# The three that a target compares get five runs; the others are there for scale.
RUNS = {"malloc": 5, "incremental": 5, "mark-sweep": 5, "generational": 1, "boehm": 1}

# The argument of the version in Scheme, and its heap in MiB.
IN_SCHEME = {
    "window": ("plain", 640),
    "window-ballast": ("ballast", 3712),
    "window-deep": ("deep", 704),
}


def _slowest_ms(series: Series) -> float:
    return series.median("slowest_step_ns") / 1e6


def _cell(series: Series) -> str:
    return series.failure or f"**{number(_slowest_ms(series))}**; {times(series)}"


def _scheme_job(plan: Plan, workload: str, collector: str) -> Job:
    variant, heap = IN_SCHEME[workload]
    options = [f"--gc={collector}", f"--heap={heap * plan.scale:.3f}M"]
    arguments = [str(BENCH / "probes/window.scm"), variant, str(plan.scale)]
    return Job([plan.midden, "run", *options, *arguments], plan.runs(RUNS[collector]))


def pauses(plan: Plan) -> None:
    workloads = plan.workloads(PAUSE_WORKLOADS)
    contenders = plan.contenders(list(RUNS))
    if not workloads or not contenders:
        return
    heading(
        "Pauses",
        "The slowest push in ms (bold), then the whole run's wall and CPU time in ms. Medians of "
        "five runs, but one run for generational and boehm. `window-ballast` adds 1 GiB "
        "of live small objects and `window-deep` a million frames.",
    )
    jobs: dict[tuple[str, str], Job] = {}
    peers = {}
    for workload in workloads:
        peers[workload] = (workload, "malloc")
        for contender in contenders:
            jobs[workload, contender] = plan.workload_job(workload, contender, RUNS[contender])
        peers[f"{workload} in Scheme"] = (workload, "malloc")
        for collector in plan.contenders(["incremental", "mark-sweep"]):
            jobs[f"{workload} in Scheme", collector] = _scheme_job(plan, workload, collector)
    results = interleave(jobs)

    table(
        ["", *contenders],
        ([row, *(_cell(results.get((row, name), Series(failure="-"))) for name in contenders)]
         for row in peers),
    )
    for row, peer in peers.items():
        ours = results.get((row, "incremental"))
        if ours and peer in results:
            bound = greatest([1, 2 * _slowest_ms(results[peer])])
            plan.targets.at_most(f"{row}: slowest push", _slowest_ms(ours), bound, " ms")
        # The throughput section judges plain `window`, on more runs of mark-sweep.
        if ours and (row, "mark-sweep") in results and row != "window":
            cost = ours.wall / results[row, "mark-sweep"].wall
            plan.targets.at_most(f"{row}: time of incremental against mark-sweep", cost, 1.3)
