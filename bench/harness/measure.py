"""Runs commands in fresh processes, interleaved, and keeps their times and figures."""

import contextlib
import ctypes
import itertools
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

Key = TypeVar("Key")

TIME_LIMIT_SECONDS = 120
OUT_OF_MEMORY = "out of memory"
PR_SET_THP_DISABLE = 41


@dataclass(frozen=True)
class Job:
    command: list[str]
    runs: int
    environment: Mapping[str, str] = field(default_factory=dict)
    huge_pages: bool = True  # as far as the system gives them
    one_processor: bool = False
    statistics_file: Path | None = None  # which the command writes with --stats-json


@dataclass
class Series:
    """The runs of one job. Each statistic is NaN once a run has failed."""

    samples: list[dict[str, float]] = field(default_factory=list)
    failure: str = ""

    def values(self, figure: str) -> list[float]:
        return [] if self.failure else [sample.get(figure, math.nan) for sample in self.samples]

    def median(self, figure: str) -> float:
        return statistics.median(self.values(figure) or [math.nan])

    def time_beyond(self, baseline: "Series") -> float:
        """Between the fastest runs: noise only adds time, and would swamp a small difference."""
        own, base = (min(series.values("wall"), default=math.nan) for series in (self, baseline))
        return own - base if own > base else math.nan

    @property
    def wall(self) -> float:
        return self.median("wall")

    @property
    def cpu(self) -> float:
        return self.median("cpu")


def _printed_figures(output: str) -> dict[str, float]:
    """A program reports figures of its own as a JSON object on its last line."""
    last_line = output.rstrip().rpartition("\n")[2]
    figures: dict[str, float] = json.loads(last_line) if last_line.startswith("{") else {}
    return figures


def _written_figures(path: Path | None) -> dict[str, float]:
    """Under the names that the C drivers use."""
    if not path:
        return {}
    written = json.loads(path.read_text())
    figures = {name: value for name, value in written.items() if isinstance(value, (int, float))}
    figures["max_pause_ns"] = written["pauses"]["max_ns"]
    figures["p99_pause_ns"] = written["pauses"]["p99_ns"]
    figures["mmu_10ms"] = next(
        entry["utilisation"] for entry in written["mmu"] if entry["window_ns"] == 10_000_000
    )
    return figures


def _forbid_huge_pages(forbidden: bool) -> None:
    arguments = map(ctypes.c_ulong, (forbidden, 0, 0, 0))
    if ctypes.CDLL(None, use_errno=True).prctl(PR_SET_THP_DISABLE, *arguments) != 0:
        raise OSError(ctypes.get_errno(), "cannot turn transparent huge pages off")


@contextlib.contextmanager
def _conditions(job: Job) -> Iterator[None]:
    """A child inherits both from this process."""
    with contextlib.ExitStack() as undo:
        if not job.huge_pages:
            _forbid_huge_pages(True)
            undo.callback(_forbid_huge_pages, False)
        if job.one_processor:
            processors = os.sched_getaffinity(0)
            os.sched_setaffinity(0, {max(processors)})
            undo.callback(os.sched_setaffinity, 0, processors)
        yield


def _run_once(job: Job, series: Series) -> None:
    environment = {**os.environ, **job.environment}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        with subprocess.Popen(
            job.command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, env=environment
        ) as child:
            watchdog = threading.Timer(TIME_LIMIT_SECONDS, child.kill)
            watchdog.start()
            try:
                _, status, usage = os.wait4(child.pid, 0)
                wall = time.perf_counter() - start
                child.returncode = os.waitstatus_to_exitcode(status)
            finally:
                watchdog.cancel()
        output.seek(0)
        errors.seek(0)
        if child.returncode == 0:
            cpu = usage.ru_utime + usage.ru_stime
            figures = _written_figures(job.statistics_file) | _printed_figures(output.read())
            series.samples.append({**figures, "wall": wall, "cpu": cpu})
        elif child.returncode == 3:
            series.failure = OUT_OF_MEMORY
        elif wall >= TIME_LIMIT_SECONDS:
            series.failure = f"over {TIME_LIMIT_SECONDS} s"
        else:
            series.failure = f"failed ({child.returncode})"
            print(f"{' '.join(job.command)}: {errors.read(500)}", file=sys.stderr)


def _subject(key: object) -> str:
    return str(key[0]) if isinstance(key, tuple) else ""


def _shuffled(keys: list[Key], seed: int) -> list[Key]:
    """Jobs on one subject are compared with each other, so they stay together."""
    shuffler = random.Random(seed)
    order: list[Key] = []
    for _, group in itertools.groupby(keys, _subject):
        members = list(group)
        order += shuffler.sample(members, len(members))
    return order


def interleave(jobs: Mapping[Key, Job]) -> dict[Key, Series]:
    """Takes turns among the jobs, so that a slow spell of the machine falls on all alike.

    The order changes with each turn: pages cost less after a process that has just freed them.
    """
    results = {key: Series() for key in jobs}
    for turn in range(max((job.runs for job in jobs.values()), default=0)):
        for key in _shuffled(list(jobs), turn):
            if turn < jobs[key].runs and not results[key].failure:
                with _conditions(jobs[key]):
                    _run_once(jobs[key], results[key])
    return results


def measure(job: Job) -> Series:
    return interleave({"": job})[""]


def geometric_mean(ratios: list[float]) -> float:
    """NaN if any ratio is: a failure must not improve the mean by dropping out of it."""
    return math.exp(statistics.fmean(math.log(ratio) for ratio in ratios))


def least(numbers: list[float]) -> float:
    return math.nan if any(map(math.isnan, numbers)) else min(numbers)


def greatest(numbers: list[float]) -> float:
    return -least([-number for number in numbers])
