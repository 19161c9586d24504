"""Runs the program as a user would, each test in a folder of its own."""
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

MIDDEN = os.environ["MIDDEN"]
TOP = Path(__file__).resolve().parents[2]
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
os.environ.pop("MIDDEN_GC", None)

COLLECTORS = json.loads(subprocess.check_output([MIDDEN, "collectors", "--json"]))
NAMES = [entry["name"] for entry in COLLECTORS]
COLLECTING = [entry["name"] for entry in COLLECTORS if not entry["incomplete"]]

# Keeps 10,000 pairs, and makes and drops 300,000 more.
CHURN = """
(define (build n) (if (= n 0) '() (cons n (build (- n 1)))))
(define kept (build 10000))
(do ((round 0 (+ round 1))) ((= round 300)) (build 1000))
(display (length kept))
"""
FOREVER = "(display 'started) (flush-output-port) (let loop () (loop))"


def plugin(quirk):
    return f"{os.environ['PLUGINS']}/{quirk}.so"


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.write("churn.scm", CHURN)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def load(self, name):
        return json.loads(self.read(name))

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def midden(self, *arguments, code=0, stdin="", **environment):
        done = subprocess.run([MIDDEN, *arguments], input=stdin, capture_output=True,
                              encoding="utf-8", errors="replace", cwd=self.folder, timeout=120,
                              env={**os.environ, **environment})
        self.assertEqual(done.returncode, code, f"{arguments}: {done.stderr}")
        return done

    def start(self, *arguments, **settings):
        process = subprocess.Popen([MIDDEN, *arguments], cwd=self.folder, text=True, **{
            "stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
            **settings})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def drawn(self):
        """The page's body once its script has run."""
        if not BROWSER:
            self.skipTest("no Chromium on PATH")
        done = subprocess.run(
            [BROWSER, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync",
             *(["--no-sandbox"] if os.geteuid() == 0 else []), "--enable-logging=stderr",
             f"--user-data-dir={self.folder}/browser", "--dump-dom", (self.folder / "page.html").as_uri()],
            capture_output=True, text=True, timeout=120, check=True)
        self.assertNotIn("CONSOLE", done.stderr)
        body = re.search(r"(?s)<main.*</main>", done.stdout)[0]
        self.assertNotRegex(body, "NaN|undefined|Infinity")
        return body

    def statistics(self, command, *arguments, **settings):
        self.midden(command, "--stats-json=stats.json", *arguments, **settings)
        return self.load("stats.json")
