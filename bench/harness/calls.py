"""What a call between C and the language costs, beside Lua's."""

from .measure import Job, interleave
from .plan import Plan
from .report import heading, number, table

CALLS = 10_000_000
CONTENDERS = {
    "midden": "Midden",
    "midden-vm": "Midden without native code",
    "lua": "Lua 5.4, `lua_pcall`",
    "lua-unprotected": "Lua 5.4, `lua_call`",
}
DIRECTIONS = {"into_language_ns": "C calls the language", "into_c_ns": "the language calls C"}


def calls(plan: Plan) -> None:
    heading(
        "Calls to and from C",
        "Nanoseconds for one call that adds two integers, with its turn of the loop. Like "
        "`lua_pcall`, a call into Midden always catches errors.",
    )
    program = plan.build / "bench/calls"
    if not program.exists():
        print("\nliblua5.4-dev is not installed, so this is left out.")
        return
    count = str(round(CALLS * plan.scale))
    results = interleave({name: Job([str(program), name, count], plan.runs(9)) for name in CONTENDERS})
    table(
        ["", *DIRECTIONS.values()],
        ([label, *(number(results[name].median(figure)) for figure in DIRECTIONS)]
         for name, label in CONTENDERS.items()),
    )
    for figure, direction in DIRECTIONS.items():
        ratio = results["midden"].median(figure) / results["lua"].median(figure)
        plan.targets.at_most(f"{direction}: time against Lua 5.4", ratio, 1)
