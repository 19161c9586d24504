"""The benchmarks give right results and the harness judges them rightly; nothing here is timed.

Usage: test_bench.py BUILD [CASE...]
"""

import json
import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv.pop(1)).resolve()
sys.path.insert(0, str(TOP / "bench"))

from harness import measure, plan, report


def output(*command):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout


def midden(*arguments):
    return output(BUILD / "midden", *arguments)


class Programs(unittest.TestCase):
    collectors = [entry["name"] for entry in json.loads(midden("collectors", "--json"))]

    def test_one_round_of_each_under_each_collector(self):
        for source in sorted((TOP / "bench/programs").glob("*.scm")):
            # Its one round is long, and its twin in C runs under all of them.
            for collector in self.collectors[: 1 if source.stem == "binary-trees" else None]:
                with self.subTest(program=source.stem, collector=collector):
                    printed = midden("run", f"--gc={collector}", source, "1")
                    self.assertEqual(printed, f"{source.stem}: ok\n")

    def test_each_window_times_its_pushes(self):
        for collector in self.collectors:
            for variant in ["plain", "ballast", "deep"]:
                arguments = [TOP / "bench/probes/window.scm", variant, "0.002"]
                figures = json.loads(midden("run", f"--gc={collector}", *arguments))
                self.assertGreater(figures["slowest_step_ns"], 0)

    def test_each_pointer_rich_probe_checks_itself_and_keeps_a_clock(self):
        for collector in self.collectors:
            for name in plan.POINTER_WORKLOADS:
                arguments = [TOP / f"bench/probes/{name}.scm", "0.002"]
                figures = json.loads(midden("run", f"--gc={collector}", *arguments))
                self.assertGreater(figures["slowest_step_ns"], 0)


class Peers(unittest.TestCase):
    def test_each_peer_prints_what_the_store_does(self):
        for workload in plan.ALL_WORKLOADS:
            expected = midden("stress", workload, "--scale=0.01")
            for allocator in ["store", "boehm"] + ["malloc"] * (workload != "cycles"):
                with self.subTest(workload=workload, allocator=allocator):
                    printed = output(BUILD / f"bench/on-{allocator}", workload, "0.01", "10")
                    self.assertEqual(printed[: printed.index("{")], expected)


class Harness(unittest.TestCase):
    def run_small(self, *arguments):
        return output(TOP / "bench/run", f"--build={BUILD}", "--scale=0.004", "--runs=1", *arguments)

    def test_a_small_run_ends_in_its_targets(self):
        printed = self.run_small(
            "--workloads=binary-trees,window", "--gc=boehm,malloc,incremental,mark-compact",
            "throughput", "incremental", "tight", "smallest", "scaling", "--scale=0.01",
        )
        self.assertNotIn("failed", printed)
        self.assertRegex(printed, r"\| incremental: longest pause \| ≤ [\d.]+ ms \| [\d.]+ ms \|")
        self.assertIn("in 1.1x live | 2 of 2 | 2 of 2 | met |", printed)

    def test_sections_replace_their_part_of_a_page(self):
        sections = ["pauses", "scheme-pauses", "live-size", "one-processor", "limits", "threads",
                    "parallel"]
        with tempfile.NamedTemporaryFile("w+") as page:
            page.write((TOP / "docs/benchmarks.md").read_text())
            page.flush()
            printed = self.run_small(f"--write={page.name}", "--workloads=old-table", *sections)
            written = Path(page.name).read_text()
        self.assertNotIn("failed", printed)
        self.assertEqual(written.count("ran at 0.004 times"), len(sections))
        self.assertEqual(written.count("## Parallel tracing\n"), 1)
        self.assertIn("## Where Midden falls short", written)
        self.assertNotIn("## Targets", written)


class Statistics(unittest.TestCase):
    def test_a_slow_start_up_cannot_make_a_time_negative(self):
        def series(*times):
            return measure.Series([{"wall": wall} for wall in times])

        self.assertEqual(series(5, 4, 9).time_beyond(series(3, 7, 8)), 1)
        self.assertTrue(math.isnan(series(2).time_beyond(series(3))))
        self.assertTrue(math.isnan(measure.Series(failure="failed").time_beyond(series(3))))

    def test_figures_are_read_from_the_last_line(self):
        series = measure.measure(measure.Job(["printf", 'text\\n{"count": 7}\\n'], runs=3))
        self.assertEqual(series.values("count"), [7, 7, 7])

    def test_conditions_reach_the_child_alone(self):
        script = """awk '/THP_enabled/ { print "{\\"huge\\": " $2 ", \\"cores\\": '$(nproc)'}" }' /proc/self/status"""
        command = ["sh", "-c", script]
        usual = measure.measure(measure.Job(command, 1)).samples[0]
        bound = measure.measure(measure.Job(command, 1, huge_pages=False, one_processor=True))
        self.assertEqual((bound.median("huge"), bound.median("cores")), (0, 1))
        after = measure.measure(measure.Job(command, 1)).samples[0]
        self.assertEqual((after["huge"], after["cores"]), (usual["huge"], usual["cores"]))

    def test_a_failure_misses_every_target(self):
        series = measure.measure(measure.Job(["sh", "-c", "exit 3"], runs=3))
        self.assertEqual(series.failure, measure.OUT_OF_MEMORY)
        targets = report.Targets()
        for summary in [measure.geometric_mean, measure.least, measure.greatest]:
            for ratios in [[series.wall, 2], [2, series.wall]]:
                targets.at_least("", summary(ratios), 0)
                targets.at_most("", summary(ratios), math.inf)
        self.assertEqual({row[-1] for row in targets.rows}, {"**missed**"})

    def test_verdicts(self):
        targets = report.Targets()
        targets.at_least("", measure.geometric_mean([1, 16]), 3.99)
        targets.at_least("", measure.geometric_mean([1, 16]), 4.01)
        targets.at_most("", measure.greatest([1, 2]), 2)
        targets.at_most("", measure.greatest([1, 2]), 1.99)
        self.assertEqual([row[-1] for row in targets.rows], ["met", "**missed**"] * 2)

    def test_a_cost_inside_its_noise_gets_no_verdict(self):
        targets = report.Targets()
        for measured in [2, 4.5, 5.5, 8]:
            targets.at_most_roughly("", measured, noise=1, bound=5)
        verdicts = ["met", "within noise", "within noise", "**missed**"]
        self.assertEqual([row[-1] for row in targets.rows], verdicts)


unittest.main()
