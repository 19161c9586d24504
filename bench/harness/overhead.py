"""What it costs to record pauses and to profile the heap."""

import math
import statistics

from .measure import Job, Series, interleave
from .report import heading, number, table, times
from .plan import BENCH, Plan


def _percent_slower(series: Series, plain: Series) -> tuple[float, float]:
    """The median over neighbouring runs, and about twice its standard error."""
    excess = [
        100 * (observed / base - 1)
        for observed, base in zip(series.values("wall"), plain.values("wall"))
    ]
    if len(excess) < 2:
        return (excess[0] if excess else math.nan), math.nan
    lower, median, upper = statistics.quantiles(excess, n=4)
    return median, 1.86 * (upper - lower) / math.sqrt(len(excess))


def overhead(plan: Plan) -> None:
    heading(
        "Cost of measuring",
        "Time added on the default collector, as the median over pairs of neighbouring runs, with "
        "its uncertainty.",
    )
    scratch = plan.build / "bench"
    subjects = {
        "binary-trees": ("stress", ["binary-trees", f"--scale={plan.scale}"]),
        "rewrite.scm": ("run", [str(BENCH / "programs/rewrite.scm"), "4"]),
    }
    tools = {
        "recording pauses": ([f"--stats-json={scratch / 'stats.json'}"], 1),
        "heap profile": ([f"--heap-profile={scratch / 'heap.folded'}"], 5),
    }
    variants = {tool: options for tool, (options, _) in tools.items()}
    variants["plain"] = []
    results = interleave({
        (subject, variant): Job([plan.midden, command, *options, *arguments], plan.runs(21))
        for subject, (command, arguments) in subjects.items()
        for variant, options in variants.items()
    })
    costs = {
        (subject, tool): _percent_slower(results[subject, tool], results[subject, "plain"])
        for subject in subjects
        for tool in tools
    }
    table(
        ["", "plain, ms", *tools],
        ([subject, times(results[subject, "plain"]),
          *(" ± ".join(number(part, "%") for part in costs[subject, tool]) for tool in tools)]
         for subject in subjects),
    )
    for (subject, tool), (cost, noise) in costs.items():
        plan.targets.at_most_roughly(f"{subject}: cost of {tool}", cost, noise, tools[tool][1])
