"""The HTML report, as a browser draws it."""
import html
import re
import unittest

from harness import CHURN, Case, plugin

MARKUP = "a/<!--<script>&amp;\"'@SCRIPT@<img src=x onerror=alert(1)></script>.scm"


class Page(Case):
    def test_a_comparison_with_a_name_full_of_markup(self):
        (self.folder / MARKUP).parent.mkdir(parents=True)
        self.midden("compare", self.write(MARKUP, CHURN), "--heap=1M,2M", "--runs=1",
                    "--gc=nogc,mark-sweep,semi-space", "--html=page.html")
        self.assertNotRegex(self.read("page.html"), r"<(link|script)[^>]* (href|src)=|url\(|@import")
        body = self.drawn()
        self.assertEqual(html.unescape(re.search("<h1>(.*?)</h1>", body)[1]), MARKUP)
        self.assertNotIn("<img", body)
        self.assertEqual(re.findall(r'aria-label="(.*?)"', body),
                         ["Time against heap size", "Pause percentiles", "Minimum mutator utilisation",
                          *["Heap occupancy", "Heap map"] * 3])
        for text in ["heap size (MiB)", "out of memory", "Best for pauses", 'class="survey"']:
            self.assertIn(text, body)

    def test_a_million_pauses_fit_in_a_small_page(self):
        self.write("a.scm", "(define last 0) (do ((n 0 (+ n 1))) ((= n 1000000)) (set! last (newbox n)))")
        statistics = self.statistics("run", "--gc", plugin("halting"), "--html=page.html", "a.scm")
        self.assertGreaterEqual(statistics["pauses"]["count"], 1000000)
        self.assertLess(len(self.read("page.html")), 200000)
        marked = re.findall(r'class="pause"><title>[^<]*?(?:longest of (\d+))?</title>', self.drawn())
        self.assertEqual(sum(int(count or 1) for count in marked), statistics["pauses"]["count"])

    def test_a_run_in_which_nothing_happens(self):
        self.midden("run", "--html=page.html", self.write("a.scm", ""))
        self.assertIn("no pauses", self.drawn())


unittest.main()
