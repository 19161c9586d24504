"""Statistics, logs, traces, profiles and the report on running out of memory."""
import json
import math
import os
import re
import unittest

from harness import COLLECTING, NAMES, Case, plugin

FILE_OPTIONS = ["stats-json", "gc-log", "trace", "html", "heap-profile"]
LEAK = """
(define cache (vector 0 '()))
(define (remember! n) (vector-set! cache 1 (cons (make-bytevector 200 0) (vector-ref cache 1))))
(define (scratch n) (make-vector 50 n))
(define (work n) (when (> n 0) (remember! n) (scratch n) (work (- n 1))))
(work (string->number (cadr (command-line))))
"""


class Figures(Case):
    def test_all_reports_of_one_run_agree(self):
        for name in COLLECTING:
            with self.subTest(name):
                statistics = self.statistics("run", f"--gc={name}", "--heap=1M", "--gc-log=log",
                                             "--trace=trace", "churn.scm")
                log = [json.loads(line) for line in self.read("log").splitlines()]
                self.check_totals(statistics, name)
                self.check_log(statistics, log)
                self.check_utilisation(statistics, log)
                self.check_trace(self.load("trace")["traceEvents"], log)
                self.check_summary(self.load("trace")["traceEvents"], statistics)

    def check_totals(self, statistics, name):
        self.assertEqual([statistics[key] for key in ("format", "collector", "status")],
                         [1, name, "ok"])
        self.assertAlmostEqual(statistics["allocated_bytes"], 310000 * 24, delta=20000)
        self.assertTrue(0 < statistics["gc_ns"] < statistics["wall_ns"])
        self.assertTrue(240000 <= statistics["live_bytes"] <= statistics["peak_heap_bytes"] <= 1 << 20)
        heap = statistics["fragmentation"]
        parts = ["live", "waste", "free", "reserve", "metadata", "unknown"]
        self.assertEqual(sum(heap[f"{part}_bytes"] for part in parts), heap["committed_bytes"])
        self.assertEqual(sum(hole["bytes"] for hole in heap["holes"]), heap["free_bytes"])
        self.assertAlmostEqual(heap["live_bytes"], 240000, delta=10000)

    def check_log(self, statistics, log):
        durations = sorted(pause["duration_ns"] for pause in log)
        pauses = statistics["pauses"]
        self.assertEqual((len(log), sum(durations)), (pauses["count"], statistics["gc_ns"]))
        for key, share in [("p50_ns", .5), ("p99_ns", .99), ("p999_ns", .999), ("max_ns", 1)]:
            exact = durations[math.ceil(share * len(log) - 1e-9) - 1]
            self.assertTrue(exact <= pauses[key] <= exact * 1.01, key)
        for pause in log:
            self.assertEqual(sum(pause["phases_ns"].values()), pause["duration_ns"])

    def check_utilisation(self, statistics, log):
        spans = [(pause["start_ns"], pause["start_ns"] + pause["duration_ns"]) for pause in log]
        point = next(point for point in statistics["mmu"] if point["window_ns"] == 1000000)
        most = max(sum(max(0, min(end, first + 1e6) - max(start, first)) for start, end in spans)
                   for first, _ in spans)
        self.assertAlmostEqual(point["utilisation"], 1 - most / min(1e6, statistics["wall_ns"]),
                               delta=0.0011)

    def check_trace(self, events, log):
        self.assertEqual([(event["name"], round(event["ts"] * 1000), round(event["dur"] * 1000))
                          for event in events if event["ph"] == "X"],
                         [(pause["kind"], pause["start_ns"], pause["duration_ns"]) for pause in log])
        self.assertEqual([event["args"]["heap_bytes"] for event in events if event["ph"] == "C"][:-1],
                         [pause["heap_bytes"] for pause in log])

    def check_summary(self, events, statistics):
        summary = events[-1]["args"]
        self.assertLessEqual({"mmu", "stall_ns", "helper_cpu_ns", "fallbacks"}, set(summary))
        self.assertEqual(summary, {key: statistics[key] for key in summary})
        self.assertGreaterEqual(sum(event["args"]["cpu_ns"] for event in events if event["ph"] == "B"),
                                statistics["helper_cpu_ns"])
        self.assertIn({"window_ns": 10**7, "utilisation": statistics["mmu_10ms"]}, statistics["mmu"])

    def test_the_summary_goes_to_standard_error(self):
        done = self.midden("run", "--stats", "--heap=1M", "churn.scm")
        self.assertEqual(done.stdout, "10000")
        self.assertRegex(done.stderr, r"(?s)% ?\) in pauses.*median .*p99 .*p99\.9 .*max .*#.*"
                                      r"MMU .* 1 ms.* 10 ms.* 100 ms.*fragmentation")

    def test_the_longest_pause_is_the_gap_that_a_workload_sees(self):
        statistics = self.statistics("stress", "window", "--scale=0.002", "--gc", plugin("sleepy"))
        self.assertGreaterEqual(statistics["pauses"]["max_ns"], 200e6)
        self.assertTrue(1 <= statistics["slowest_step_ns"] / statistics["pauses"]["max_ns"] < 2)

    def test_no_pause_is_longer_than_the_workloads_slowest_step(self):
        for name in COLLECTING:
            statistics = self.statistics("stress", "window", "--scale=0.005", "--heap=3M", "--gc",
                                         name, "--gc-log=log")
            # The ring is allocated before the workload starts its clock.
            pushing = [pause["duration_ns"] for pause in map(json.loads, self.read("log").splitlines())
                       if pause["allocated_bytes"] > 10000]
            self.assertLessEqual(max(pushing), statistics["slowest_step_ns"], name)


class Memory(Case):
    def test_running_out_names_the_holders(self):
        self.write("leak.scm", LEAK)
        for name in NAMES:
            said = self.midden("run", "--gc", name, "--heap=1M", "--stats-json=s", "leak.scm", "99999",
                               code=3).stderr
            self.assertRegex(said, r"(?s)out of memory.*1 MiB.*hold the most.*:\n[^\n]*bytevector")
            self.assertRegex(said, r"variable cache -> vector of 24 B\n"
                                   r"  slot 1 -> pair, [\d,]+ times in a row\n"
                                   r"  slot 0 -> bytevector of 208 B")
            self.assertEqual(self.load("s")["status"], "out-of-memory")

    def test_the_path_names_records_and_the_variable_rather_than_a_temporary(self):
        said = self.midden("eval", "--heap=1M", "--heap-profile=p", """
            (define-record-type <link> (link next) link? (next next))
            (define-record-type <queue> (queue first) queue? (first first set-first!))
            (define waiting (list (queue #f)))
            (let loop ((last #f))
              (set-first! (car waiting) last)
              (loop (link last)))""", code=3).stderr
        self.assertRegex(said, r"100.0%  link (?s:.*)variable waiting -> pair of 24 B\n"
                               r"  slot 0 -> queue of 24 B\n  slot 1 -> link, [\d,]+ times in a row")
        self.assertGreater(self.profile("live", "[link]"), 500000)

    def test_a_caught_failure_is_not_reported(self):
        done = self.midden("eval", "--heap=1M", "(guard (e (#t 'caught)) (make-vector 9999999 0))")
        self.assertEqual((done.stdout, done.stderr), ("caught\n", ""))

    def profile(self, root, frame):
        lines = [re.fullmatch(r"(.*) (\d+)", line) for line in self.read("p").splitlines()]
        return sum(int(line[2]) for line in lines
                   if line[1].startswith(root + ";") and frame in line[1].split(";"))

    def test_the_profile_tells_a_leak_from_churn(self):
        self.write("leak.scm", LEAK)
        for name in COLLECTING:
            self.midden("run", "--gc", name, "--heap-profile=p", "--heap-sample=4K", "leak.scm", "20000")
            self.assertAlmostEqual(self.profile("live", "[bytevector]") / 20000, 208, delta=35)
            self.assertAlmostEqual(self.profile("allocated", "[vector]") / 20000, 408, delta=50)
            self.assertLess(self.profile("live", "[vector]"), 5000)
            self.assertGreater(self.profile("live", "remember!"), 20000 * 190)

    def test_the_profile_of_a_failed_run_shows_what_filled_the_heap(self):
        self.midden("run", "--heap=4M", "--heap-profile=p", "--heap-sample=4K", "-", code=3,
                    stdin="(define (|a;b| all) (|a;b| (cons 0 all))) (|a;b| '())")
        self.assertGreater(self.profile("live", "a_b"), 2 << 20)

    def test_a_workload_has_native_sites(self):
        statistics = self.statistics("stress", "binary-trees", "--scale=0.02", "--heap-profile=p",
                                     "--heap-sample=16K")
        self.assertAlmostEqual(self.profile("allocated", "workload_run") / statistics["allocated_bytes"],
                               1, delta=0.2)


class Files(Case):
    def test_a_bad_path_is_refused_before_the_run(self):
        for name in FILE_OPTIONS:
            for path in ["absent/file", ".", "churn.scm", "churn.scm/file", "absent/", "x" * 300]:
                done = self.midden("run", f"--{name}={path}", "churn.scm", code=2)
                self.assertIn(f"cannot write '{path}'", done.stderr)
                self.assertEqual(done.stdout, "")
        self.midden("run", "--trace=same", "--gc-log=./same", "churn.scm", code=2)
        self.assertEqual(self.files(), ["churn.scm"])

    def test_only_a_run_that_ends_properly_replaces_earlier_files(self):
        flags = [f"--{name}={self.write(name, 'earlier')}" for name in FILE_OPTIONS]
        self.midden("run", *flags, "absent.scm", code=2)
        self.midden("run", *flags, "--gc=absent", "churn.scm", code=2)
        self.assertIn("left as it was", self.midden("run", *flags, "-", stdin="(car 1)", code=1).stderr)
        self.assertEqual({self.read(name) for name in FILE_OPTIONS}, {"earlier"})
        self.midden("run", *flags, "churn.scm")
        self.assertNotIn("earlier", [self.read(name) for name in FILE_OPTIONS])
        self.assertEqual(self.files(), sorted(["churn.scm", *FILE_OPTIONS]))

    def test_links_and_permissions_survive(self):
        os.chmod(self.folder / self.write("real", "earlier"), 0o640)
        os.symlink("real", self.folder / "link")
        self.midden("eval", "1", "--stats-json=link")
        self.assertEqual(self.load("real")["format"], 1)
        self.assertEqual(os.stat(self.folder / "real").st_mode & 0o777, 0o640)

    def test_streams_and_devices(self):
        for path in ["-", "/dev/stdout"]:
            self.assertIn("wall_ns", json.loads(self.midden("eval", "(if #f #f)", "--stats-json", path).stdout))
        self.assertIn("No space", self.midden("eval", "1", "--stats-json=/dev/full", code=2).stderr)

    def test_output_for_a_closed_stream_lands_in_no_file(self):
        process = self.start("eval", "--gc-log=log", "'lost", preexec_fn=lambda: os.close(1))
        self.assertEqual(process.wait(60), 1)
        self.assertEqual(self.read("log"), "")

    def test_a_name_that_is_not_utf8_still_gives_json(self):
        name = self.write(os.fsdecode(b'caf\xe9 "1".scm'), "1")
        self.midden("run", "--trace=trace", name)
        self.assertIn('caf? "1".scm', self.load("trace")["traceEvents"][0]["args"]["name"])


unittest.main()
