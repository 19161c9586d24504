"""scripts/check-layers, on trees of two files."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


def check_layers(argument):
    return subprocess.run([sys.executable, TOP / "scripts/check-layers", argument], capture_output=True, text=True)


class Layers(unittest.TestCase):
    def verdict(self, source, header, spelling=None):
        with tempfile.TemporaryDirectory() as top:
            for name, text in [(header, ""), (source, "#include " + (spelling or f'"{header}"'))]:
                Path(top, name).parent.mkdir(parents=True, exist_ok=True)
                Path(top, name).write_text(text)
            done = check_layers(top)
        return done.returncode, done.stdout

    def test_an_include_may_only_point_down(self):
        for upper, lower in [
            ("runtime", "runtime/commands"), ("runtime/host", "interp/values"), ("gc/store", "gc/spaces"),
            ("gc/store", "gc/collectors"), ("gc/debug", "gc/store"), ("interp/lib", "interp/lib/text"),
            ("interp/syntax/forms", "interp/syntax"), ("gc/spaces", "base"), ("gc/store", "include/midden"),
        ]:
            with self.subTest(upper=upper, lower=lower):
                self.assertEqual(self.verdict(f"{upper}/a.c", f"{lower}/b.h")[0], 0)
                self.assertEqual(self.verdict(f"{lower}/a.h", f"{upper}/b.h"),
                                 (1, f"{lower}/a.h must not include {upper}/b.h\n"))

    def test_neighbours_and_the_stores_insides_are_out_of_reach(self):
        for case in [
            ("runtime/explain/a.c", "runtime/repl/b.h"), ("runtime/host/a.c", "gc/store/b.h"),
            ("interp/values/a.c", "gc/spaces/b.h"), ("examples/collector/a.c", "gc/store/b.h"),
            ("gc/spaces/a.c", "gc/store/b.h", '"../store/b.h"'),
            ("gc/store/a.c", "include/midden/interp.h", "<midden/interp.h>"),
        ]:
            with self.subTest(case=case):
                self.assertEqual(self.verdict(*case), (1, f"{case[0]} must not include {case[1]}\n"))

    def test_a_new_folder_must_be_given_a_place(self):
        self.assertIn("gc/store/new has no place", self.verdict("gc/store/new/a.c", "base/b.h")[1])

    def test_the_docs_draw_the_order_that_is_enforced(self):
        self.assertIn(f"```text\n{check_layers('--draw').stdout}```", (TOP / "docs/architecture.md").read_text())


unittest.main()
