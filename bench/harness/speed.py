"""How fast the C workloads run, at the usual scale and at ten times that."""

import math

from .measure import Series, geometric_mean, greatest, interleave, least
from .report import heading, number, table, times
from .plan import C_PEERS, WORKLOADS, Plan, Setup

SMALL_PAGES = "generational, no huge pages"
CONSERVATIVE = "generational, conservative roots"
BASELINE = "generational, baseline"

TREE_TARGETS = [
    ("semi-space", "boehm", 3),
    ("mark-sweep", "boehm", 2),
    ("refcount", "boehm", 0.7),
    ("generational", "boehm", 4.5),
    ("generational", "malloc", 3),
]

# Speeds over all the workloads: as the mean, and at worst.
MEAN_TARGETS = [
    ("generational", "boehm", 2.5, 1),
    ("generational", BASELINE, 0.98, 0),
    (CONSERVATIVE, "generational", 0.9, 0),
    (CONSERVATIVE, "boehm", 2.5, 0),
    ("refcount", "boehm", 1, 0.6),
]

# All six would take several minutes more; --workloads selects any of them.
USUALLY_SCALED = ["binary-trees", "deep-stack"]


def _throughput_setups(plan: Plan) -> dict[str, Setup]:
    ours, *others = plan.collecting
    setups = {name: Setup(name, 3) for name in [*C_PEERS, ours]}
    setups[SMALL_PAGES] = Setup(ours, 3, huge_pages=False)
    setups[CONSERVATIVE] = Setup(ours, 3, conservative=True)
    setups[BASELINE] = Setup(ours, 3, baseline=True)
    setups |= {name: Setup(name, 3) for name in others}
    return {label: setup for label, setup in setups.items() if plan.setups([setup])}


def _judge_throughput(plan: Plan, results: dict[tuple[str, str], Series]) -> None:
    def speeds(ours: str, peer: str, among: list[str]) -> list[float]:
        if not all((name, who) in results for name in among for who in (ours, peer)):
            return []
        return [results[name, peer].wall / results[name, ours].wall for name in among]

    for collector, peer, bound in TREE_TARGETS:
        for speed in speeds(collector, peer, ["binary-trees"]):
            plan.targets.at_least(f"binary-trees: {collector} against {peer}", speed, bound)
    for ours, peer, mean, worst in MEAN_TARGETS:
        if ratios := speeds(ours, peer, WORKLOADS):
            plan.targets.at_least(f"{ours} against {peer}: mean", geometric_mean(ratios), mean)
            if worst:
                plan.targets.at_least(f"{ours} against {peer}: worst", least(ratios), worst)


def throughput(plan: Plan) -> None:
    workloads = plan.workloads(WORKLOADS)
    setups = _throughput_setups(plan)
    if not workloads or not setups:
        return
    heading(
        "Throughput",
        "Median wall time in ms, with CPU time in brackets; five runs for generational, and three "
        "for the others. The heap is three times the peak live size; malloc has no limit.",
    )
    results = interleave({
        (name, label): plan.job(name, setup, 5 if setup.contender == "generational" else 3)
        for name in workloads
        for label, setup in setups.items()
        if (name, label) != ("cycles", "malloc")
    })

    def result(workload: str, label: str) -> Series:
        return results.get((workload, label), Series(failure="-"))

    def speeds(label: str) -> list[float]:
        return [result(name, "boehm").wall / result(name, label).wall for name in workloads]

    table(
        ["", *workloads],
        ([label, *(times(result(name, label)) for name in workloads)] for label in setups),
    )
    if "boehm" in setups:
        print("\nSpeed relative to Boehm:")
        table(
            ["", *workloads, "geometric mean"],
            ([label, *map(number, speeds(label)), number(geometric_mean(speeds(label)))]
             for label in setups if label != "boehm"),
        )
    _judge_throughput(plan, results)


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
