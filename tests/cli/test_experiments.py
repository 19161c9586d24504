"""compare and minheap."""
import csv
import json
import os
import pty
import signal
import time
import unittest
from pathlib import Path

from harness import COLLECTING, FOREVER, NAMES, Case, plugin

PAIR = "--gc=mark-sweep,semi-space"


class Compare(Case):
    def compare(self, *arguments, **settings):
        done = self.midden("compare", "--json=out.json", *arguments, **settings)
        return done.stdout, self.load("out.json")

    def test_defaults_cover_every_collector_and_give_a_verdict(self):
        text, data = self.compare("churn.scm", "--runs=1")
        self.assertEqual([result["collector"] for result in data["results"][:len(NAMES)]], NAMES)
        self.assertTrue(240000 < data["base_heap_bytes"] < 400000)
        self.assertRegex(text, r"\nnogc +out of memory")
        for goal in ["throughput", "pauses", "space"]:
            self.assertRegex(text, rf"Best for {goal} .*: {data['best'][goal][0]} ")

    def test_the_figures_follow_from_the_runs(self):
        text, data = self.compare("churn.scm", PAIR, "--heap=1M,auto", "--runs=3", "--csv=out.csv")
        rows = list(csv.DictReader(self.read("out.csv").splitlines()))
        self.assertEqual([row["heap_bytes"] for row in rows], ["1048576", "1048576", "0", "0"])
        self.assertNotIn("Warning", text)
        for result, row in zip(data["results"], rows):
            wall, run = result["wall_ns"], result["statistics"]
            self.assertTrue(wall["min"] <= wall["median"] <= wall["max"])
            self.assertEqual(result["max_pause_ns"]["median"], run["pauses"]["max_ns"])
            self.assertLessEqual(data["mutator_ns"], run["wall_ns"] - run["gc_ns"])
            self.assertAlmostEqual((result["overhead"] + 1) * data["mutator_ns"] / wall["median"], 1, 4)
            self.assertEqual((row["runs"], int(row["wall_ns"])), ("3", wall["median"]))

    def test_a_collector_that_never_collected_is_not_best_for_pauses(self):
        self.write("a.scm", "(make-list 1000 0) (collect-garbage)")
        text, data = self.compare("a.scm", "--gc=nogc,mark-sweep", "--heap=64M", "--runs=1")
        self.assertEqual(data["best"]["pauses"], ["mark-sweep"])
        self.assertIn("Left out for never collecting: nogc.", text)
        text, data = self.compare("churn.scm", PAIR, "--heap=1G", "--runs=1")
        self.assertEqual(data["best"]["pauses"], [])
        self.assertIn("none had to collect", text)

    def test_factors_multiply_a_workloads_live_size(self):
        _, data = self.compare("checkerboard", "--scale=0.125", PAIR, "--heap-factor=2.5", "--runs=1")
        self.assertEqual([(result["heap_bytes"], result["status"]) for result in data["results"]],
                         [(5 << 20, "out-of-memory"), (5 << 20, "ok")])

    def test_crashes_and_other_output_are_cells(self):
        collectors = f"--gc={plugin('chatty')},nogc,{plugin('crashing')},semi-space"
        text, data = self.compare("churn.scm", collectors, "--heap=64M", "--runs=2")
        self.assertEqual([result.get("output", result["status"]) for result in data["results"]],
                         ["differs", "same", "crash", "same"])
        self.assertRegex(text, r"(?s)output differs.*crash: Killed.*differs between collectors")

    def test_output_that_changes_by_itself_blames_no_collector(self):
        text, _ = self.compare("-", PAIR, "--heap=1M", "--runs=2", stdin="(write (current-second))")
        self.assertIn("even between runs of one collector", text)

    def test_a_time_out_is_a_cell(self):
        for heap in (["--heap=1M"], []):
            text, data = self.compare(self.write("a.scm", FOREVER), PAIR, "--timeout=50ms", *heap)
            self.assertEqual([result["status"] for result in data["results"]], ["timeout"] * 2)
            self.assertIn("No run finished", text)

    def test_every_run_gets_the_input_arguments_and_options(self):
        self.write("a.scm", """(exit (and (= (string-length (read-line)) 200000)
                                          (equal? (cdr (command-line)) '("x y" "--z"))
                                          (pair? (make-list 100 0))))""")
        _, data = self.compare(PAIR, "--heap=8M", "--runs=2", "--gc-stress=2", "a.scm", "x y", "--",
                               "--z", stdin="a" * 200000)
        for result in data["results"]:
            self.assertEqual(result["runs"], 2)
            self.assertGreaterEqual(result["statistics"]["collections"], 50)

    def test_input_that_never_ends_does_not_hold_it_up(self):
        self.assertEqual(self.start("compare", "churn.scm", PAIR, "--heap=1M", "--runs=1").wait(60), 0)

    def test_a_faulty_program_is_shown_and_replaces_nothing(self):
        self.write("out.json", "earlier")
        for command in (["compare"], ["compare", "--heap=1M"], ["minheap"]):
            for text, said in [("(car 1)", "a.scm:1:"), ("(exit 3)", "exited with code 3")]:
                done = self.midden(*command, self.write("a.scm", text), "--json=out.json", code=1)
                self.assertIn(said, done.stderr)
        self.assertEqual(self.read("out.json"), "earlier")

    def test_wrong_usage(self):
        for arguments, hint in [(["absent"], "binary-trees"), (["."], "regular file"),
                                (["churn.scm", "--heap=1M,,2M"], "--heap"),
                                (["churn.scm", "--gc=nogc,"], "--gc"),
                                (["churn.scm", "--heap=1M", "--heap-factor=2"], "not both"),
                                (["churn.scm", "--scale=2"], "workloads"),
                                (["churn.scm", "--csv=absent/a"], "cannot write")]:
            self.assertIn(hint, self.midden("compare", *arguments, code=2).stderr)

    def test_results_on_standard_output_have_it_to_themselves(self):
        for command in ["compare", "minheap"]:
            done = self.midden(command, self.write("a.scm", "1"), "--gc=nogc", "--heap=1M", "--json=-")
            self.assertEqual(json.loads(done.stdout)["target"], "a.scm")
            self.assertIn("collector", done.stderr)

    def test_a_name_stays_text_in_csv(self):
        name = self.write('=a,"b".scm', "1")
        self.compare(name, "--gc=nogc", "--heap=1M", "--runs=1", "--csv=out.csv")
        self.assertEqual(next(csv.DictReader(self.read("out.csv").splitlines()))["target"], "'" + name)

    def test_progress_shows_only_on_a_terminal(self):
        arguments = ["compare", "churn.scm", PAIR, "--heap=1M", "--runs=1"]
        self.assertEqual(self.midden(*arguments).stderr, "")
        screen, terminal = pty.openpty()
        self.start(*arguments, stderr=terminal).wait(60)
        self.assertIn(b"round 1 of 1", os.read(screen, 4096))

    def test_no_child_outlives_it(self):
        self.write("a.scm", '(close-port (open-output-file "running")) (let loop () (loop))')
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            process = self.start("compare", "a.scm", "--heap=1M",
                                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            self.wait_until((self.folder / "running").exists)
            (self.folder / "running").unlink()
            self.assertEqual(len(self.processes_here()), 2)
            process.send_signal(ending)
            self.assertEqual(process.wait(60), -ending)
            self.wait_until(lambda: not self.processes_here())

    def processes_here(self):
        def works_here(entry):
            try:
                return (entry / "cwd").samefile(self.folder)
            except OSError:
                return False
        return list(filter(works_here, Path("/proc").glob("[0-9]*")))

    def wait_until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)


class Minheap(Case):
    def test_the_answer_suffices_and_a_little_less_does_not(self):
        self.midden("minheap", "churn.scm", "--json=out.json")
        found = {result["collector"]: result["heap_bytes"] for result in self.load("out.json")["results"]}
        self.assertEqual(list(found), NAMES)
        for name, size in found.items():
            self.midden("run", "--gc", name, f"--heap={size}", "churn.scm")
            self.midden("run", "--gc", name, f"--heap={size * 9 // 10}", "churn.scm", code=3)
        self.assertGreater(found["nogc"], 310000 * 24)
        self.assertLess(max(found[name] for name in COLLECTING), 1 << 20)

    def test_a_ceiling_that_is_too_low(self):
        done = self.midden("minheap", "binary-trees", "--scale=0.01", "--gc=nogc", "--heap=1M", code=3)
        self.assertRegex(done.stdout, r"nogc +none +out-of-memory at 1.00 MiB")


unittest.main()
