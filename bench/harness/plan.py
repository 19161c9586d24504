"""What a run of the harness was asked for, and the commands that run a workload."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .measure import Job
from .report import Targets

BENCH = Path(__file__).resolve().parent.parent

WORKLOADS = ["binary-trees", "gcbench", "window", "cache", "cycles", "deep-stack"]
FRAGMENTING_WORKLOADS = ["checkerboard", "size-ramp", "large-churn"]
PAUSE_WORKLOADS = ["window", "window-ballast", "window-deep"]
POINTER_WORKLOADS = ["terms", "survivors", "old-table", "long-list", "big-vector", "weak-table"]
THREAD_WORKLOADS = ["binary-trees", "gcbench", "producers", "old-table"]
ALL_WORKLOADS = sorted(
    {*WORKLOADS, *FRAGMENTING_WORKLOADS, *PAUSE_WORKLOADS, *POINTER_WORKLOADS, *THREAD_WORKLOADS}
)
C_PEERS = ["boehm", "malloc"]


@dataclass(frozen=True)
class Setup:
    """A collector or a peer, and how it is run. Zero leaves an option out."""

    contender: str
    heap_factor: float = 0
    scale: float = 1
    baseline: bool = False  # the other checkout's
    pause_target_ms: float = 0
    threads: int = 0
    gc_threads: int = 0
    conservative: bool = False
    huge_pages: bool = True
    one_processor: bool = False

    def options(self, time_unit: str) -> list[str]:
        given = [
            ("pause-target", self.pause_target_ms, time_unit),
            ("threads", self.threads, ""),
            ("gc-threads", self.gc_threads, ""),
        ]
        return [f"--{name}={value}{unit}" for name, value, unit in given if value]


@dataclass
class Plan:
    build: Path
    collectors: list[str]  # the default first
    only_workloads: list[str]
    only_contenders: list[str]
    only_runs: int
    scale: float
    baseline: Path | None = None  # another checkout, built in its build/
    targets: Targets = field(default_factory=Targets)

    @property
    def midden(self) -> str:
        return str(self.build / "midden")

    @property
    def collecting(self) -> list[str]:
        """The collectors that can finish in a bounded heap."""
        return [name for name in self.collectors if name != "nogc"]

    def workloads(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if name in (self.only_workloads or names)]

    def contenders(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if name in (self.only_contenders or names)]

    def runs(self, usual: int) -> int:
        return self.only_runs or usual

    def setups(self, setups: Sequence[Setup]) -> list[Setup]:
        return [
            setup for setup in setups
            if self.contenders([setup.contender]) and (self.baseline or not setup.baseline)
        ]

    def job(self, workload: str, setup: Setup, runs: int) -> Job:
        """A workload in C."""
        ours = "baseline" if setup.baseline else "store"
        program = self.build / f"bench/on-{setup.contender if setup.contender in C_PEERS else ours}"
        sizes = [str(setup.scale * self.scale), str(setup.heap_factor)]
        options = setup.options("") + ["--conservative"] * setup.conservative
        return Job([str(program), workload, *sizes, setup.contender, *options], self.runs(runs),
                   huge_pages=setup.huge_pages, one_processor=setup.one_processor)

    def probe_job(self, probe: Sequence[str], setup: Setup, runs: int) -> Job:
        """A program of bench/probes with its first arguments; the scale is its last."""
        midden = self.baseline / "build/midden" if self.baseline and setup.baseline else self.midden
        statistics = self.build / "bench/stats.json"
        options = [f"--gc={setup.contender}", f"--stats-json={statistics}", *setup.options("ms")]
        source = BENCH / f"probes/{probe[0]}.scm"
        operands = [str(source), *probe[1:], str(setup.scale * self.scale)]
        return Job([str(midden), "run", *options, *operands], self.runs(runs),
                   statistics_file=statistics)

    def workload_job(
        self, workload: str, contender: str, runs: int, scale: float = 1, heap_factor: float = 3
    ) -> Job:
        return self.job(workload, Setup(contender, heap_factor, scale), runs)

    def workload_jobs(
        self, workloads: Sequence[str], contenders: Sequence[str], runs: int, scale: float = 1
    ) -> dict[tuple[str, str], Job]:
        return {
            (workload, contender): self.workload_job(
                workload, contender, runs, scale, heap_factor=0 if contender == "nogc" else 3
            )
            for workload in workloads
            for contender in contenders
            if (workload, contender) != ("cycles", "malloc")
        }
