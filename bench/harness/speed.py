"""How fast the C workloads run, at the usual scale and at ten times that."""

import math

from .measure import Series, geometric_mean, greatest, interleave, least
from .report import heading, number, table, times
from .plan import C_PEERS, WORKLOADS, Plan

TREE_TARGETS = [
    ("semi-space", "boehm", 3),
    ("mark-sweep", "boehm", 2),
    ("refcount", "boehm", 0.7),
    ("generational", "boehm", 4.5),
    ("generational", "malloc", 3),
]

# All six would take several minutes more; --workloads selects any of them.
USUALLY_SCALED = ["binary-trees", "deep-stack"]


def throughput(plan: Plan) -> None:
    workloads = plan.workloads(WORKLOADS)
    contenders = plan.contenders(C_PEERS + plan.collecting)
    if not workloads or not contenders:
        return
    heading(
        "Throughput",
        "Median wall time in ms, with CPU time in brackets. The heap is three times the peak live "
        "size; jemalloc's malloc and free have no limit.",
    )
    results = interleave(plan.workload_jobs(workloads, contenders, runs=7))

    def result(workload: str, contender: str) -> Series:
        return results.get((workload, contender), Series(failure="-"))

    def speeds(contender: str) -> list[float]:
        return [result(name, "boehm").wall / result(name, contender).wall for name in workloads]

    table(
        ["", *workloads],
        ([contender, *(times(result(name, contender)) for name in workloads)]
         for contender in contenders),
    )
    if "boehm" in contenders:
        print("\nSpeed relative to Boehm:")
        table(
            ["", *workloads, "geometric mean"],
            ([name, *map(number, speeds(name)), number(geometric_mean(speeds(name)))]
             for name in contenders if name != "boehm"),
        )

    for collector, peer, bound in TREE_TARGETS:
        if {("binary-trees", collector), ("binary-trees", peer)} <= results.keys():
            speed = result("binary-trees", peer).wall / result("binary-trees", collector).wall
            plan.targets.at_least(f"binary-trees: {collector} against {peer}", speed, bound)
    if workloads == WORKLOADS and {"boehm", "generational"} <= set(contenders):
        ratios = speeds("generational")
        plan.targets.at_least("generational against boehm: mean", geometric_mean(ratios), 2.5)
        plan.targets.at_least("generational against boehm: worst", least(ratios), 1)
    if {("window", "incremental"), ("window", "mark-sweep")} <= results.keys():
        cost = result("window", "incremental").wall / result("window", "mark-sweep").wall
        plan.targets.at_most("window: time of incremental against mark-sweep", cost, 1.3)


def scaling(plan: Plan) -> None:
    workloads = plan.workloads(WORKLOADS) if plan.only_workloads else USUALLY_SCALED
    collectors = plan.contenders(plan.collectors)
    if not workloads or not collectors:
        return
    heading(
        "Ten times the scale",
        "Growth of the time per allocated byte. Cache effects are included; the growth under "
        "malloc and free shows how large they are. Binary trees come in powers of two, so theirs "
        "is eight times. One run each; without --workloads, of two workloads only.",
    )
    contenders = plan.contenders(["malloc"]) + collectors
    usual = interleave(plan.workload_jobs(workloads, contenders, runs=1))
    large = interleave(plan.workload_jobs(workloads, contenders, runs=1, scale=10))

    def growth(workload: str, contender: str) -> float:
        # Malloc does not count bytes, but is asked for the same objects as any collector.
        key = (workload, contender)
        counter = (workload, collectors[0]) if contender == "malloc" else key
        if key not in usual:
            return math.nan
        work = large[counter].median("allocated_bytes") / usual[counter].median("allocated_bytes")
        return large[key].wall / usual[key].wall / work

    table(
        ["", *workloads],
        ([contender, *(number(growth(name, contender)) for name in workloads)]
         for contender in contenders),
    )
    worst = greatest([growth(name, collector) for name in workloads for collector in collectors])
    plan.targets.at_most("time per byte at ten times the scale: worst growth", worst, 1.5)
