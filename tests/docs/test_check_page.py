"""Each kind of untruth in a page is caught. Usage: test_check_page.py BUILD"""

import sys
import tempfile
import unittest
from pathlib import Path

import check_page

BUILD = Path(sys.argv.pop(1)).resolve()


def faults(text):
    with tempfile.NamedTemporaryFile("w", suffix=".md") as page:
        page.write(text.replace("~~~", "```"))
        page.flush()
        return list(check_page.faults(Path(page.name), BUILD))


class CheckPage(unittest.TestCase):
    def test_a_true_page_passes(self):
        page = (
            "~~~console\n$ word=two\n$ seq 1 \\\n    5\n1\n...\n5\n~~~\n"
            "~~~console\n$ echo one $word three\none ... three\n$ false; echo $?\n1\n~~~\n"
            "<!-- from LICENSE -->\n~~~c\nMIT License\n~~~\n"
            "~~~sh\nmake test  # all of them\n~~~\n~~~text\nanything\n~~~\n"
        )
        self.assertEqual(faults(page), [])

    def test_each_untruth_is_one_fault(self):
        for page, complaint in [
            ("~~~console\n$ echo 1\n2\n~~~\n", "should print"),
            ("~~~console\n$ echo 1\n~~~\n", "should print"),
            ("~~~console\n$ seq 3\n1...3\n~~~\n", "should print"),
            ("~~~console\n$ false\n...\n~~~\n", "failed with status 1"),
            ("~~~console\n$ exit\n~~~\n", "did not finish"),
            ("~~~console\nmidden\n~~~\n", "nothing tests"),
            ("~~~c\nint x;\n~~~\n", "nothing tests"),
            ("<!-- from LICENSE -->\n~~~c\nMIT Licence\n~~~\n", "not an excerpt"),
            ("~~~sh\nmake coffee\n~~~\n", "does not run"),
            ("[gone](no-such-page.md#part)\n", "leads nowhere"),
        ]:
            with self.subTest(page):
                (fault,) = faults(page)
                self.assertIn(complaint, fault)


unittest.main()
