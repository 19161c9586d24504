"""What a run of the harness was asked for, and the commands that run a C workload."""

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
ALL_WORKLOADS = list(
    dict.fromkeys(WORKLOADS + FRAGMENTING_WORKLOADS + PAUSE_WORKLOADS + POINTER_WORKLOADS + ["producers"])
)
C_PEERS = ["boehm", "malloc"]


@dataclass
class Plan:
    build: Path
    collectors: list[str]  # the default first
    only_workloads: list[str]
    only_contenders: list[str]
    only_runs: int
    scale: float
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

    def workload_job(
        self, workload: str, contender: str, runs: int, scale: float = 1, heap_factor: float = 3
    ) -> Job:
        program = f"on-{contender}" if contender in C_PEERS else "on-store"
        arguments = [workload, str(scale * self.scale), str(heap_factor), contender]
        return Job([str(self.build / "bench" / program), *arguments], self.runs(runs))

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
