"""Prints Markdown as the results come in, and gathers the targets into one table at the end."""

import math
import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from .measure import Series


def number(value: float, unit: str = "") -> str:
    if math.isnan(value):
        return "-"
    digits = 2 if abs(value) < 10 else 1 if abs(value) < 100 else 0
    return f"{value:,.{digits}f}{unit}"


def times(series: Series) -> str:
    """Wall time, then CPU time, in milliseconds."""
    return series.failure or f"{series.wall * 1000:,.0f} ({series.cpu * 1000:,.0f})"


def milliseconds(series: Series, figure: str) -> str:
    return series.failure or number(series.median(figure) / 1e6)


def heading(title: str, explanation: str) -> None:
    print(f"\n## {title}\n\n{explanation}", flush=True)


def table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def _first_match(path: str, pattern: str) -> str:
    match = re.search(pattern, Path(path).read_text()) if Path(path).exists() else None
    return match.group(1) if match else "unknown"


def hardware() -> str:
    processor = _first_match("/proc/cpuinfo", r"model name\s*: (.*)")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    system = _first_match("/etc/os-release", r'PRETTY_NAME="(.*)"')
    huge_pages = _first_match("/sys/kernel/mm/transparent_hugepage/enabled", r"\[(\w+)\]")
    return (
        f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB; {system} on "
        f"{platform.machine()}; transparent huge pages: {huge_pages}."
    )


class Targets:
    """A figure that could not be measured is NaN, and misses its target."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []

    def at_least(self, what: str, measured: float, bound: float, unit: str = "x") -> None:
        self._add(what, f"≥ {number(bound, unit)}", number(measured, unit), measured >= bound)

    def at_most(self, what: str, measured: float, bound: float, unit: str = "x") -> None:
        self._add(what, f"≤ {number(bound, unit)}", number(measured, unit), measured <= bound)

    def at_most_roughly(self, what: str, measured: float, noise: float, bound: float) -> None:
        """For a percentage that may be smaller than the noise in it."""
        self.at_most(what, measured, bound, "%")
        self.rows[-1][2] += f" ± {number(noise, '%')}"
        if abs(measured - bound) < noise:
            self.rows[-1][3] = "within noise"

    def finishes(self, what: str, finished: int, total: int) -> None:
        self._add(what, f"{total} of {total}", f"{finished} of {total}", finished == total)

    def _add(self, what: str, target: str, measured: str, met: bool) -> None:
        self.rows.append([what, target, measured, "met" if met else "**missed**"])

    def print(self) -> None:
        if self.rows:
            met = sum(row[-1] == "met" for row in self.rows)
            heading("Targets", f"{met} of {len(self.rows)} met.")
            table(["Figure", "Target", "Measured", "Verdict"], self.rows)


def replace_section(page: Path, section: str, text: str) -> None:
    """Puts a section's output between its two markers in a page."""
    start = f"<!-- bench/run {section} -->"
    before, found, rest = page.read_text().partition(start)
    _, end, after = rest.partition("<!-- end -->")
    if not found or not end:
        raise SystemExit(f"{page} has no {start} with an <!-- end --> after it")
    page.write_text(f"{before}{start}\n{text.rstrip()}\n\n{end}{after}")
