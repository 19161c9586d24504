"""Hosts and plug-ins that were compiled against a release run on today's libraries."""
import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import COLLECTING, MIDDEN, TOP, Case

RELEASE = Path(os.environ["RELEASE"])
BUILD = Path(MIDDEN).parent
LIBRARIES = [f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-lmidden-interp", "-lmidden-gc"]
HEADERS = {path.name: re.sub(r"(?s)/\*.*?\*/", "", path.read_text())
           for path in sorted(RELEASE.glob("include/midden/*.h"))}

# Structs that state their size, or that only the libraries allocate.
MAY_GROW = {"mdn_store_options", "mdn_interp_options", "mdn_listener", "mdn_collector", "mdn_store",
            "mdn_statistics", "mdn_outcome", "mdn_collection", "mdn_pause_summary"}
MAY_CHANGE = {"MDN_COLLECTOR_VERSION"}
# Callers cannot tell that a function which returned nothing now has a result.
NEW_RESULTS = {"void mdn_interp_to_text(": "size_t mdn_interp_to_text("}


def facts():
    """An expression for each size, offset and constant that the released headers fix."""
    text = "".join(HEADERS.values())
    for name, body in re.findall(r"(?s)struct (mdn_\w+) \{(.*?)\}", text):
        if name not in MAY_GROW:
            yield f"sizeof({name})"
        for member in body.split(";")[:-1]:
            field = (re.search(r"\(\*(\w+)\)", member) or re.search(r"(\w+)(\[\w+\])?$", member))[1]
            yield f"offsetof({name}, {field})"
            yield f"sizeof((({name} *)0)->{field})"
    for body in re.findall(r"(?s)enum \w* ?\{(.*?)\}", text):
        yield from sorted(set(re.findall(r"MDN_\w+", body)) - MAY_CHANGE)


class Hosts(Case):
    def compile(self, source, *flags, headers=RELEASE):
        made = self.folder / Path(source).stem
        subprocess.run(["cc", "-O1", "-g", f"-I{headers}/include", source, "-o", made, *flags], check=True)
        return str(made)

    def plugins(self):
        return [self.compile(RELEASE / f"sources/{name}.c", "-shared", "-fPIC") for name in ["simple", "moving"]]

    def probe(self, declarations, statements, headers):
        includes = "".join(f"#include <midden/{name}>\n" for name in HEADERS if name != "checked.h")
        self.write("probe.c", f"#include <stdio.h>\n{includes}{declarations}\nint main(void) {{{statements}}}")
        program = self.compile(self.folder / "probe.c", *LIBRARIES, headers=headers)
        return subprocess.check_output(program, text=True).splitlines()

    def test_offsets_sizes_and_constants_stay(self):
        statements = "".join(f'printf("{fact} %zu\\n", (size_t){fact});\n' for fact in facts())
        released = self.probe("", statements, RELEASE)
        self.assertIn("offsetof(mdn_store, barrier_mask) 16", released)
        self.assertEqual(self.probe("", statements, TOP), released)

    def test_every_function_keeps_its_type_and_is_exported(self):
        text = "".join(text for name, text in HEADERS.items() if name != "checked.h")
        for released, current in NEW_RESULTS.items():
            text = text.replace(released, current)
        declarations = re.findall(r"(?ms)^MDN_API [^;]*;", text)
        names = [re.search(r"(\w+)\(", declaration)[1] for declaration in declarations]
        statements = "".join(f'printf("%p\\n", (void *){name});' for name in names)
        self.assertIn("mdn_store_create", names)
        self.assertEqual(len(self.probe("\n".join(declarations), statements, TOP)), len(names))

    def test_the_examples_print_what_they_did(self):
        collectors = [*COLLECTING, *self.plugins()]
        for name in ["store", "host"]:
            program = self.compile(RELEASE / f"sources/{name}.c", *LIBRARIES)
            for collector in collectors:
                with self.subTest(example=name, collector=collector):
                    self.assertEqual(subprocess.check_output([program, collector], text=True),
                                     (RELEASE / f"sources/{name}.out").read_text())

    def test_the_plugins_pass_the_check(self):
        for collector in self.plugins():
            self.assertIn("passed 50000 steps", self.midden("check", "--steps=50000", "--gc", collector).stdout)

    def test_checked_mode_finds_the_same_faults(self):
        program = self.compile(RELEASE / "sources/unrooted.c", "-DMDN_CHECKED", *LIBRARIES)
        for arguments, fault in [([], "a stale reference"), (["barrier"], "a write bypassed")]:
            done = subprocess.run([program, *arguments], capture_output=True, text=True, cwd=self.folder)
            self.assertIn(fault, done.stderr)


unittest.main()
