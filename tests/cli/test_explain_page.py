"""The page of midden explain, stepped through in a browser."""
import html
import json
import re
import unittest
from itertools import combinations, pairwise
from pathlib import Path

from harness import Case

PROGRAM = """; é😀\uffff\x7f\x85 </script><img src=x onerror=alert(1)> @SCRIPT@
(define (make-a-counter-with-a-very-long-name |<img src=y>|)
  (let ((history (list "<img src=z>")))
    (lambda (step) (set! history (cons (vector step |<img src=y>|) history)) history)))
(define count (make-a-counter-with-a-very-long-name (newbox 0)))
(for-each count '(1 2 3))
(display "</pre><img src=w>")
(set! count (count 4))
(collect-garbage)
"""


def overlap(one, other):
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


class ExplainPage(Case):
    def check_picture(self, step):
        for box, outline in zip(step["boxes"].values(), step["outlines"]):
            for box_edge, outline_edge in zip(box, outline):
                self.assertAlmostEqual(box_edge, outline_edge, delta=2, msg="text leaves its box")
        for one, other in combinations(step["boxes"].values(), 2):
            self.assertFalse(overlap(one, other))
        insides = [(a + 2, b + 2, c - 2, d - 2) for a, b, c, d in step["outlines"]]
        for arrow in step["arrows"]:
            corners = [tuple(map(float, corner.split(","))) for corner in arrow.split("L")]
            for (x, y), (u, v) in pairwise(corners):
                line = (min(x, u), min(y, v), max(x, u), max(y, v))
                self.assertFalse(any(overlap(line, inside) for inside in insides), "an arrow crosses a box")

    def test_nothing_overlaps_and_nothing_jumps(self):
        self.midden("explain", "--steps", "--gc=semi-space", "--max-objects=20", "--html=page.html",
                    self.write("a.scm", PROGRAM))
        page = self.read("page.html")
        self.assertNotRegex(page, r"<(link|script)[^>]* (href|src)=|url\(|@import")
        self.assertRegex(page, r"\A[ -~\n]*\Z")
        probe = (Path(__file__).parent / "explain_probe.js").read_text(encoding="utf-8")
        self.write("page.html", page.replace("</body>", f"<script>{probe}</script></body>"))
        report = json.loads(html.unescape(re.sub("</?main.*?>", "", self.drawn())))
        seen = report["seen"]
        self.assertEqual(seen[-1]["counter"], f"Step {len(seen)} of {len(seen)}")
        self.assertEqual(report["keys"], [seen[-2], seen[0], seen[0], seen[-1]])
        self.assertEqual(report["injected"], 0)
        self.assertIn("(newbox 0)", [step["marked"] for step in seen])
        self.assertGreater(max(len(step["arrows"]) for step in seen), 15)
        places = {}
        for step in seen:
            self.assertEqual((step["source"], step["panes"]), (PROGRAM, seen[0]["panes"]))
            self.assertTrue(step["fitsWidth"])
            self.check_picture(step)
            for label, outline in zip(step["boxes"], step["outlines"]):
                self.assertEqual(places.setdefault(label, outline), outline)
        self.assertLess(min(len(visible) / len(step["boxes"]) for step, visible in zip(seen, report["visible"])), 0.7)
        for step, visible in zip(seen, report["visible"]):
            if made := re.search(r"(?:allocates|new \w+) ([#EC]\d+)$", step["title"]):
                self.assertIn(made[1], visible, step["title"])


unittest.main()
