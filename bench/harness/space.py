"""How little memory the collectors need, and whether they give it back."""

import bisect

from . import schemes
from .measure import OUT_OF_MEMORY, greatest, interleave, measure
from .report import heading, number, table, times
from .plan import BENCH, FRAGMENTING_WORKLOADS, WORKLOADS, Plan

TIGHT_FACTORS = {"mark-compact": 1.1, "generational": 1.3}

FACTORS = [1.1, 1.2, 1.3, 1.5, 2, 2.2, 2.5, 3, 4, 5, 6, 8]
BISECTION_SCALE = 1 / 8


def tight_heaps(plan: Plan) -> None:
    workloads = plan.workloads(WORKLOADS + FRAGMENTING_WORKLOADS)
    collectors = plan.contenders(list(TIGHT_FACTORS))
    if not workloads or not collectors:
        return
    heading("Tight heaps", "Wall and CPU time in ms, in a heap just above the peak live size.")
    results = interleave({
        (name, collector): plan.workload_job(name, collector, 1, 1, TIGHT_FACTORS[collector])
        for name in workloads
        for collector in collectors
    })
    titles = [f"{collector} in {TIGHT_FACTORS[collector]}x" for collector in collectors]
    table(
        ["", *titles],
        ([name, *(times(results[name, collector]) for collector in collectors)]
         for name in workloads),
    )
    for collector, title in zip(collectors, titles):
        finished = sum(not results[name, collector].failure for name in workloads)
        plan.targets.finishes(f"workloads finished by {title} live", finished, len(workloads))


def _smallest_factor(plan: Plan, workload: str, contender: str) -> str:
    failures = set()

    def finishes(factor: float) -> bool:
        series = measure(plan.workload_job(workload, contender, 1, BISECTION_SCALE, factor))
        failures.add(series.failure)
        return not series.failure

    index = bisect.bisect_left(FACTORS, True, key=finishes)
    if faults := failures - {"", OUT_OF_MEMORY}:
        return min(faults)
    return str(FACTORS[index]) if index < len(FACTORS) else f"> {FACTORS[-1]}"


def smallest_heaps(plan: Plan) -> None:
    workloads = plan.workloads(WORKLOADS + FRAGMENTING_WORKLOADS)
    contenders = plan.contenders(["boehm", *plan.collecting])
    if not workloads or not contenders:
        return
    heading(
        "Smallest heaps",
        "As a multiple of the peak live size, at an eighth of the usual scale, by bisection among "
        f"{', '.join(map(str, FACTORS))}. The live size counts the Store's 8-byte headers, which "
        "Boehm's objects lack, and Boehm's limit leaves out its side tables.",
    )
    table(
        ["", *contenders],
        ([name, *(_smallest_factor(plan, name, contender) for contender in contenders)]
         for name in workloads),
    )


def resident(plan: Plan) -> None:
    collectors = plan.contenders(plan.collecting)
    if not collectors:
        return
    heading(
        "Giving memory back",
        "Resident MiB with no heap limit, before nine tenths of the live data are dropped and "
        "after each of the next three full collections. Guile uses Boehm's collector.",
    )
    results = interleave({
        contender: schemes.program_job(plan, contender, BENCH / "probes/resident.scm", runs=1)
        for contender in collectors + schemes.installed(plan, [schemes.GUILE_JIT])
    })
    figures = ["before_kib", "after_1_kib", "after_2_kib", "after_3_kib"]
    table(
        ["", "before", "after 1", "after 2", "after 3"],
        ([name, *(number(series.median(figure) / 1024) for figure in figures)]
         for name, series in results.items()),
    )
    shares = [
        100 * results[name].median(figures[-1]) / results[name].median(figures[0])
        for name in collectors
    ]
    plan.targets.at_most("resident size left after a 90% drop: worst", greatest(shares), 30, "%")
