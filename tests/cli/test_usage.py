"""Commands, options and exit codes."""
import signal
import subprocess
import unittest

from harness import FOREVER, MIDDEN, NAMES, Case


class Options(Case):
    def test_sizes(self):
        for text, size in [("64M", 64 << 20), ("64m", 64 << 20), ("64MiB", 64 << 20),
                           ("64mb", 64 << 20), ("1.5G", 3 << 29), ("1048576", 1 << 20),
                           ("512K", 1 << 19), (".5M", 1 << 19)]:
            statistics = self.statistics("eval", "1", "--heap", text)
            self.assertEqual(statistics["heap_limit_bytes"], size, text)

    def test_bad_values_name_the_option_and_what_it_takes(self):
        cases = {
            "heap": ("64M", ["", "0", "-1", "M", "1e6", "0x10", "64Q", "64MM", "1.2.3", "nan", "inf",
                             "9" * 30, "99999999T", " 1"]),
            "pause-target": ("500us", ["5", "0ms", "1h", "-1ms"]),
            "max-objects": ("whole number", ["0", "1.5", "-3", "9" * 30, "ten"]),
            "gc-stress": ("whole number", ["0", "x"]),
        }
        for name, (hint, values) in cases.items():
            for value in values:
                said = self.midden("eval", f"--{name}={value}", "1", code=2).stderr
                self.assertIn(f"'{value}' for --{name}", said)
                self.assertIn(hint, said)

    def test_wrong_usage(self):
        for arguments, hint in [
                ([], "Usage: midden"), (["rnu"], "did you mean run"), (["run"], "needs FILE"),
                (["churn.scm"], "midden run churn.scm"), (["--stats", "run"], "expected a command"),
                (["eval", "1", "2"], "unexpected argument '2'"),
                (["eval", "--haep=1M", "1"], "did you mean --heap"),
                (["eval", "-heap=1M", "1"], "did you mean --heap"),
                (["eval", "1", "--heap"], "--heap needs a value"),
                (["eval", "--gc-log", "--stats", "1"], "--gc-log needs a value"),
                (["eval", "--stats=yes", "1"], "takes no value"),
                (["run", "absent.scm"], "absent.scm"), (["run", "."], "directory"),
                (["stress", "binary"], "binary-trees"), (["stress", "--scale=0"], "--scale")]:
            done = self.midden(*arguments, code=2)
            self.assertIn(hint, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_an_unknown_collector_gets_the_choices(self):
        for command in ["run", "compare", "minheap"]:
            said = self.midden(command, "--gc=best", "churn.scm", code=2).stderr
            for name in NAMES:
                self.assertIn(name, said)
        self.assertIn("MIDDEN_GC", self.midden("eval", "1", code=2, MIDDEN_GC="best").stderr)

    def test_the_flag_beats_the_environment_which_beats_the_default(self):
        for flags, variable, expected in [([], "", NAMES[0]), ([], NAMES[1], NAMES[1]),
                                          (["--gc", NAMES[2]], NAMES[1], NAMES[2])]:
            statistics = self.statistics("eval", "1", *flags, MIDDEN_GC=variable)
            self.assertEqual(statistics["collector"], expected)

    def test_an_optional_value_never_takes_the_operand(self):
        self.assertEqual(self.midden("eval", "--gc-stress", "7", "--heap", "1M").stdout, "7\n")
        every, tenth, apart = (
            self.statistics("eval", *flags, "(length (make-list 200 0))")["collections"]
            for flags in (["--gc-stress"], ["--gc-stress=10"], ["--gc-stress", "10"]))
        self.assertGreaterEqual(every, 200)
        self.assertLess(tenth, every / 5)
        self.assertEqual(apart, tenth)


class Programs(Case):
    def test_what_follows_the_file_goes_to_the_program(self):
        done = self.midden("run", self.write("a.scm", "(write (command-line))"), "--stats", "--", "x")
        self.assertEqual((done.stdout, done.stderr), ('("a.scm" "--stats" "--" "x")', ""))

    def test_values_are_printed_for_bcfae_or_on_request(self):
        text = "(define x 2) {+ x 1}"
        self.assertEqual(self.midden("run", self.write("a.scm", text)).stdout, "")
        self.assertEqual(self.midden("run", self.write("a.bcfae", text)).stdout, "3\n")
        self.assertEqual(self.midden("run", "--print", "-", stdin=text).stdout, "3\n")
        self.assertEqual(self.midden("eval", "-5").stdout, "-5\n")

    def test_exit_codes(self):
        self.midden("eval", "(exit 7)", code=7)
        said = self.midden("run", self.write("a.scm", "\n (car 1)"), code=1).stderr
        self.assertRegex(said, r"^a.scm:2:\d+: ")

    def test_lost_output_is_an_error(self):
        for arguments in (["eval", "1"], ["collectors"], ["run", "--help"]):
            with open("/dev/full", "w", encoding="ascii") as full:
                done = subprocess.run([MIDDEN, *arguments], stdout=full, stderr=subprocess.PIPE,
                                      text=True, check=False)
            self.assertEqual(done.returncode, 1)
            self.assertIn("No space left", done.stderr)

    def test_an_interrupted_run_still_reports(self):
        process = self.start("eval", "--stats", FOREVER,
                             preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.assertEqual(process.stdout.read(7), "started")
        process.send_signal(signal.SIGINT)
        self.assertIn("pauses", process.communicate(timeout=60)[1])
        self.assertEqual(process.returncode, -signal.SIGINT)


unittest.main()
