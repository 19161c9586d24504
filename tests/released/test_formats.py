"""Files that a release wrote still open, and their readers find all they need in today's."""
import json
import os
import re
import unittest
from pathlib import Path

from harness import NAMES, Case

FILES = Path(os.environ["RELEASE"]) / "files"
WORKLOAD = ["binary-trees", "--scale=0.01"]


def keys(value, path=""):
    """Every path of keys in a JSON value, with the type that it leads to."""
    yield path, type(value).__name__
    if isinstance(value, dict):
        for key, member in value.items():
            yield from keys(member, f"{path}.{key}")
    elif isinstance(value, list):
        for member in value:
            yield from keys(member, f"{path}[]")


def parse(path):
    text = path.read_text()
    return list(map(json.loads, text.splitlines())) if path.suffix == ".jsonl" else json.loads(text)


class Formats(Case):
    def check_keys(self, *names):
        for name in names:
            # A pause lists only the phases that it had.
            lost = {key for key in set(keys(parse(FILES / name))) - set(keys(parse(self.folder / name)))
                    if not re.search(r"(\[\]|args)\.phases_ns\.", key[0])}
            self.assertEqual(lost, set(), name)

    def test_the_reports_of_a_run_keep_their_keys(self):
        self.midden("stress", *WORKLOAD, "--gc=mark-sweep", "--heap=1M", "--stats-json=statistics.json",
                    "--gc-log=log.jsonl", "--trace=trace.json")
        self.write("collectors.json", self.midden("collectors", "--json").stdout)
        self.check_keys("statistics.json", "log.jsonl", "trace.json", "collectors.json")

    def test_experiments_keep_their_keys_and_columns_and_the_page_draws_an_old_one(self):
        self.midden("minheap", *WORKLOAD, "--gc=mark-sweep", "--json=minheap.json")
        self.midden("compare", *WORKLOAD, "--gc=mark-sweep,nogc", "--heap=1M", "--runs=2",
                    "--json=comparison.json", "--csv=comparison.csv", "--html=page.html")
        self.check_keys("minheap.json", "comparison.json")
        columns = (FILES / "comparison.csv").read_text().split()[0].split(",")
        self.assertEqual(self.read("comparison.csv").split()[0].split(",")[:len(columns)], columns)

        stored = (FILES / "comparison.json").read_text()
        self.write("page.html", re.sub(r'(?<=type="application/json">).*?(?=</script>)', lambda _: stored,
                                       self.read("page.html")))
        body = self.drawn()
        for text in [*json.loads(stored)["verdict"], "out of memory", "Time against heap size"]:
            self.assertIn(text, body)

    def test_a_script_replays_whole(self):
        script = FILES / "script.replay"
        printed = self.midden("check", f"--replay={script}").stdout
        self.assertEqual(re.findall(r"(\S+): passed 65 steps .* 248 allocations", printed), NAMES)


unittest.main()
