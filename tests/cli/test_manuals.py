"""The docs, the man page and the completion agree with --help."""
import re
import subprocess
import unittest
from pathlib import Path

from harness import MIDDEN, NAMES, TOP, Case


def help_of(*command):
    return subprocess.check_output([MIDDEN, *command, "--help"], text=True)


OPTIONS = {command: set(re.findall(r"(?m)^  (--[a-z-]+)", help_of(command)))
           for command in re.findall(r"(?m)^  ([a-z]+)", help_of())}


class Manuals(Case):
    def test_every_command_has_help(self):
        self.assertLessEqual({"run", "eval", "collectors", "stress", "compare", "minheap"}, set(OPTIONS))
        for command in OPTIONS:
            text = self.midden("help", command).stdout
            self.assertTrue(text.startswith(f"Usage: midden {command} "))
            self.assertLessEqual(max(map(len, text.splitlines())), 80)
        self.assertRegex(self.midden("--version").stdout, r"^midden \d+\.\d+\.\d+\n$")

    def test_the_docs_have_every_command_and_option_and_no_others(self):
        text = (TOP / "docs/cli.md").read_text(encoding="utf-8")
        self.assertEqual(set(re.findall(r"(?m)^\| `midden ([a-z]+)", text)), set(OPTIONS))
        self.assertEqual(set(re.findall(r"--[a-z][a-z-]+", text)) - {"--help", "--version"},
                         set().union(*OPTIONS.values()))

    def test_the_man_page_has_each_commands_options(self):
        page = (Path(MIDDEN).parent / "midden.1").read_text(encoding="utf-8").replace("\\-", "-")
        sections = re.findall(r'(?s)\.SS "midden (\w+)(.*?)(?=\n\.S[SH])', page)
        self.assertEqual({command: set(re.findall(r"\\fB(--[a-z-]+)", text))
                          for command, text in sections}, OPTIONS)

    def complete(self, *words):
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _midden "$1";'
                  'echo "${COMPREPLY[@]}"')
        return set(subprocess.check_output(
            ["bash", "-c", script, "bash", TOP / "runtime/manual/midden.bash", MIDDEN, *words],
            text=True, cwd=self.folder).split())

    def test_completion(self):
        self.assertEqual(self.complete(""), {*OPTIONS, "--help", "--version"})
        for command, options in OPTIONS.items():
            self.assertEqual({word.rstrip("=") for word in self.complete(command, "--")},
                             {*options, "--help"})
        self.assertEqual(self.complete("run", "--gc", "="), set(NAMES))
        self.assertEqual(self.complete("run", "--gc", "se"), {"semi-space"})
        self.assertEqual(self.complete("compare", "--gc", "=", "nogc,se"), {"nogc,semi-space"})
        self.assertEqual(self.complete("run", "--pause-target", "="), {"off"})
        self.assertEqual(self.complete("check", "--roots", "="), {"precise", "conservative"})
        self.assertEqual(self.complete("compare", "ch"), {"checkerboard", "churn.scm"})
        self.assertEqual(self.complete("stress", "--stats", "bin"), {"binary-trees"})
        self.assertEqual(self.complete("stress", "--html", "=", "bin"), set())


unittest.main()
