"""What a second core gains: for the program's own threads, and for a full collection."""

from .measure import greatest, interleave
from .plan import C_PEERS, THREAD_WORKLOADS, Plan, Setup
from .report import heading, milliseconds, number, table, times

OURS = "generational"
SCALING_WORKLOADS = ["binary-trees", "gcbench"]


def threads(plan: Plan) -> None:
    names = plan.workloads(THREAD_WORKLOADS)
    contenders = plan.contenders([OURS, *C_PEERS])
    if not names or not contenders:
        return
    heading(
        "Threads",
        "Each thread runs a copy of the workload, in one heap of three times the peak live size. "
        "`old-table` runs at a quarter of its scale. "
        "Times are wall (CPU) in ms, as medians of three runs. `work` is what two threads get done "
        "in a given time, relative to one. With two threads Boehm also marks in parallel.",
    )
    results = interleave({
        (name, contender, count): plan.job(
            name, Setup(contender, 3, 0.25 if name == "old-table" else 1, threads=count), 3
        )
        for name in names for contender in contenders for count in (1, 2)
    })

    def work(name: str, contender: str) -> float:
        return 2 * results[name, contender, 1].wall / results[name, contender, 2].wall

    table(
        ["", "1 thread", "2 threads", "work", "longest pause with 2, ms"],
        ([f"{name}, {contender}", *(times(results[name, contender, count]) for count in (1, 2)),
          number(work(name, contender)), milliseconds(results[name, contender, 2], "max_pause_ns")]
         for name in names for contender in contenders),
    )
    if OURS not in contenders:
        return
    for name in (name for name in SCALING_WORKLOADS if name in names):
        plan.targets.at_least(f"{name}: work of two threads", work(name, OURS), 1.7)
        if "boehm" in contenders:
            speed = results[name, "boehm", 2].wall / results[name, OURS, 2].wall
            plan.targets.at_least(f"{name}: two threads against boehm's", speed, 3)
    longest = greatest([results[name, OURS, 2].median("max_pause_ns") / 1e6 for name in names])
    plan.targets.at_most("longest pause with two threads", longest, 10, " ms")


def parallel_tracing(plan: Plan) -> None:
    if not plan.contenders([OURS]):
        return
    heading(
        "Parallel tracing",
        "A full collection of 1 GiB of pairs under `generational`, in ms, as the median of five in "
        "one process. `steals` counts the batches of work that passed between the two workers in "
        "the whole run.",
    )
    bounds = {"trees": 1.7, "list": 0.97}
    results = interleave({
        (shape, workers): plan.probe_job(["collect", shape], Setup(OURS, gc_threads=workers), 1)
        for shape in bounds for workers in (1, 2)
    })
    speeds = {
        shape: results[shape, 1].median("collection_ns") / results[shape, 2].median("collection_ns")
        for shape in bounds
    }
    table(
        ["", "1 worker", "2 workers", "speed", "steals"],
        ([shape, *(milliseconds(results[shape, workers], "collection_ns") for workers in (1, 2)),
          number(speeds[shape]), f"{results[shape, 2].median('steals'):,.0f}"]
         for shape in bounds),
    )
    for shape, bound in bounds.items():
        plan.targets.at_least(f"full collection of {shape}: two workers", speeds[shape], bound)
