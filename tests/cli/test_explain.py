"""midden explain, as text and for Graphviz."""
import re
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from harness import COLLECTING, COLLECTORS, NAMES, TOP, Case, plugin

EXAMPLES = TOP / "examples/model"
PLUGIN = plugin("../check/simple")


class Explain(Case):
    def steps(self, *arguments, **settings):
        return self.midden("explain", *map(str, arguments), **settings).stdout.split("\nStep ")[1:]

    def steps_of(self, text, *arguments, **settings):
        return self.steps("-", *arguments, stdin=text, **settings)

    def test_accounts_have_a_frame_each_and_an_alias_shares_one(self):
        for name in NAMES:
            last = self.steps(EXAMPLES / "accounts.scm", "--gc", name)[-1]
            for text in ["printed (70 25 40)", "savings = C2, travel = C3, shared = C2",
                         "E1      frame of open-account, parent global: balance = 40",
                         "C3      closure, frame E2, uses balance = 25 in E2"]:
                self.assertIn(text, last)

    def test_steps_follow_each_call_assignment_and_allocation(self):
        steps = self.steps_of("(define (f x)\n(set! x (newbox x))\n(setbox x 2))\n(f 1)", "--steps")
        self.assertEqual([step.split("\n")[0] for step in steps], [
            "1, line 1: new closure C1", "2, line 1: define f = C1",
            "3, line 1: (define (f x) (set! x (newbox x)) (setbox x 2))",
            "4, line 4: call f: new frame E1", "5, line 2: newbox allocates #1",
            "6, line 2: assign x = #1", "7, line 3: setbox changes the store", "8, line 4: (f 1)"])

    def test_the_librarys_own_calls_show_only_when_objects_are_counted(self):
        for arguments, shown in [([], False), (["--max-objects=99"], True)]:
            steps = "".join(self.steps_of("(map (lambda (x) x) '(1))", "--steps", *arguments))
            self.assertIn("call lambda", steps)
            self.assertEqual(("call map" in steps, "map (library)" in steps.split("value ")[-1]), (shown, shown))

    def test_a_forced_thunk_lets_go_of_its_frame(self):
        steps = self.steps_of("{with {y {with {big 1} {fun {} big}}} y}", "--steps", "--strategy=need")
        self.assertIn("T1      thunk, frame global", steps[1])
        self.assertIn("T1      forced thunk: value = C1", steps[-1])

    def test_a_collection_shows_its_roots_and_what_it_reached_freed_and_moved(self):
        for gc in [*COLLECTING, PLUGIN]:
            steps = self.steps(EXAMPLES / "small-store.bcfae", "--gc", gc, "--max-objects=3")
            self.assertIn("roots: #3 (kept)\n  reached: #2, #3\n  freed: #1\n", steps[3])
            self.assertIn("#3      box: content = #2", steps[-1])
            if gc == "semi-space":
                self.assertRegex(steps[3], r"moved: #2 from \w\+\d+ to \w\+\d+, #3 from")
            if any(entry["name"] == gc and not entry["moving"] for entry in COLLECTORS):
                self.assertIn("moved: nothing", steps[3])

    def test_pending_values_and_waiting_frames_are_roots(self):
        program = "(define (f x) (list (newbox 1) (g) x)) (define (g) (collect-garbage) 0) (f 1)"
        for gc in COLLECTING:
            self.assertIn("E2 (current frame), #1 (pending value), E1 (waiting frame)",
                          self.steps_of(program, "--gc", gc)[2])

    def test_a_full_store_says_that_frames_count(self):
        done = self.midden("explain", "--gc=nogc", "--max-objects=1", "-", stdin="((lambda () 1))", code=3)
        self.assertIn("frames and closures count as objects", done.stdout)
        self.assertRegex(done.stdout, "out of memory.*\n.*C1 +closure")

    def test_counts_and_the_cycle_that_they_cannot_free(self):
        steps = self.steps(EXAMPLES / "cycle.bcfae", "--gc=refcount", "--max-objects=3")
        self.assertIn("#3      box: content = 1  [unreachable, count 0]", steps[2])
        self.assertIn("counting cannot free: #1, #2\n", steps[2])
        self.assertIn("freed: #1, #2, #3", steps[3])
        minor = self.steps(EXAMPLES / "cycle.bcfae", "--gc=refcount", "--gc-stress")[-2]
        self.assertIn("freed: #3\n  unreachable, but kept for now: #1, #2\n", minor)

    def test_every_kind_of_object_under_constant_collection(self):
        program = """
            (define-record-type point (make-point x) point? (x point-x))
            (define all (list (make-point (string #\\a)) (make-vector 20 (expt 9 99)) (delay 1)
                              (make-hash-table) (call/cc values) (string->symbol "fresh")))
            (guard (e (#t (map values all))) (error "stop" all))"""
        for gc in [*NAMES, PLUGIN]:
            last = self.steps_of(program, "--gc", gc, "--gc-stress", "--gc-verify", "--steps",
                                 "--max-steps=2000", "--max-cells=25")[-1]
            self.assertRegex(last, r"point: x = #\d+")
            self.assertIn("and 4 more", last)

    def test_long_runs_are_cut(self):
        for gc in COLLECTING:
            steps = self.steps_of("(let loop () (loop))", "--gc", gc, "--max-steps=3", "--heap=256K")
            self.assertEqual(len(steps), 3)
            self.assertIn("reachable, 40 shown", steps[0])
            self.assertIn("Cut after 3 steps; --max-steps=N shows more.", steps[-1])

    def test_an_error_is_the_last_step(self):
        done = self.midden("explain", "-", stdin="(let ((x 1))\n  (car x))", code=1)
        self.assertRegex(done.stdout, r"line 2: error: car.*\n.*current frame = E1\n.*x = 1")
        self.assertIn("<stdin>:2:3: car", done.stderr)
        self.assertIn("<stdin>:1:1: this (", self.midden("explain", "-", stdin="(", code=1).stderr)
        self.assertIn("cannot read", self.midden("explain", "missing.scm", code=2).stderr)
        self.midden("explain", "--html=churn.scm", "churn.scm", code=2)

    @unittest.skipUnless(shutil.which("dot"), "no Graphviz on PATH")
    def test_graphviz_shows_the_programs_text_as_text(self):
        name = r'<b>&amp;"]]>\N'
        program = f'(define |{name.replace(chr(92), chr(92) * 2)}| (list "</td>" 2)) (display "<i>\n") (lambda () 1)'
        graph = self.midden("explain", "--format=dot", "-", stdin=program).stdout
        drawn = subprocess.run(["dot", "-Tsvg"], input=graph, capture_output=True, text=True, check=True)
        self.assertEqual(drawn.stderr, "")
        texts = list(ElementTree.fromstring(drawn.stdout).itertext())
        for text in [f"{name} = #2", 'car = "</td>"', "printed: <i>", "2 #2->2 #1"]:
            self.assertIn(text, [re.sub(r":\w+->", "->", found) for found in texts])

    @unittest.skipUnless(shutil.which("dot"), "no Graphviz on PATH")
    def test_any_character_reaches_the_picture(self):
        odd = "\x01\x0b\x1b\x7f\x85\u2028\ufeff\ufdd0\ufffe\uffff\U0001ffff\U0010ffff"
        program = f"""(define |{odd}| (list "{odd}")) (display "a\\x0;b\\xffff;c")
                      (define-record-type r (make |x\\x0;y|) r? (|x\\x0;y| x)) (define one (make 1))
                      (display (make-string 5000 #\\])) (define {"n" * 20000} 1) (error "{odd}")"""
        graph = self.midden("explain", "--format=dot", self.write(f"{odd}.scm", program), code=1).stdout
        drawn = subprocess.run(["dot", "-Tsvg"], input=graph, capture_output=True, text=True, check=True)
        self.assertNotIn("Error", drawn.stderr)
        texts = list(ElementTree.fromstring(drawn.stdout).itertext())
        for text in [r"printed: a\x0;b\xffff;c", r"x\x0;y = 1"]:
            self.assertIn(text, texts)

    def test_long_output_is_cut_between_characters(self):
        step = self.steps_of('(display (string-append "a" (make-string 3000 #\\é)))')[0]
        self.assertIn("printed a" + "é" * 1999 + "...\n", step)


unittest.main()
