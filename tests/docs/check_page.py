"""Runs the commands of a Markdown page and checks its snippets and links.

Usage: check_page.py BUILD PAGE

A `console` block holds `$ command` lines, each followed by what it prints on both streams. `...`
stands for any text within a line, and alone on a line for any lines. A command goes on after a line
that ends in a backslash. All commands of a page run in one shell, with `midden` on the PATH, in a
scratch folder that looks like the top of the repository with BUILD as its `build`.

A block after `<!-- from PATH -->` is an excerpt of that file, which has tests of its own. A `sh`
block holds commands that a test cannot run, such as `make test`; each must be one that CI runs.
A `text` block is not checked. Any other block is an error.
"""

import os
import re
import signal
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
TIME_LIMIT_SECONDS = 240
SEPARATOR = "\n-- end of a command: "

FENCE = re.compile(
    r"(?:<!-- from (?P<source>\S+) -->\s*\n)?^ *```(?P<kind>[^\n]*)\n(?P<body>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)


@dataclass
class Command:
    text: str
    expected: str


def split_commands(body: str) -> list[Command]:
    pattern = r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)"
    return [Command(*found) for found in re.findall(pattern, body, re.MULTILINE)]


def matches(expected: str, printed: str) -> bool:
    def lines(text: str) -> list[str]:
        return [line.rstrip() for line in text.rstrip().splitlines()]

    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line).replace(r"\.\.\.", ".*") + "\n"
        for line in lines(expected)
    )
    return re.fullmatch(pattern, "".join(line + "\n" for line in lines(printed))) is not None


def run_shell(script: str, build: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        top, temporary = Path(scratch, "midden"), Path(scratch, "tmp")
        top.mkdir()
        temporary.mkdir()
        for entry in TOP.iterdir():
            if entry.name != "build":
                (top / entry.name).symlink_to(entry)
        (top / "build").symlink_to(build)
        environment = {name: value for name, value in os.environ.items() if name != "MIDDEN_GC"}
        environment |= {"PATH": f"{build}:{os.environ['PATH']}", "TMPDIR": str(temporary)}
        with subprocess.Popen(
            ["bash", "-c", script], cwd=top, env=environment, start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        ) as shell:
            try:
                output = shell.communicate(timeout=TIME_LIMIT_SECONDS)[0]
            except subprocess.TimeoutExpired:
                os.killpg(shell.pid, signal.SIGKILL)
                output = shell.communicate()[0]
        return output.decode(errors="replace")


def command_faults(commands: list[Command], build: Path) -> Iterator[str]:
    script = "".join(f"{command.text}\nprintf '{SEPARATOR}%d\\n' $?\n" for command in commands)
    pieces = re.split(re.escape(SEPARATOR) + r"(\d+)\n", run_shell(script, build))
    for command, printed, status in zip(commands, pieces[::2], pieces[1::2]):
        if status != "0":
            yield f"$ {command.text}\nfailed with status {status}:\n{printed}"
        elif not matches(command.expected, printed):
            yield f"$ {command.text}\nshould print:\n{command.expected}but printed:\n{printed}"
    if len(pieces) // 2 < len(commands):
        yield f"$ {commands[len(pieces) // 2].text}\ndid not finish:\n{pieces[-1]}"


def is_excerpt(body: str, source: Path) -> bool:
    """The excerpt may be indented less than the original."""
    wanted = textwrap.dedent(body).splitlines()
    lines = source.read_text().splitlines() if source.is_file() else []
    return any(
        textwrap.dedent("\n".join(lines[start : start + len(wanted)])) == "\n".join(wanted)
        for start in range(len(lines))
    )


def is_run_by_ci(line: str) -> bool:
    """CI may add arguments, to make a long run short."""
    command = re.sub(r"(^|\s+)#.*", "", line).strip().removeprefix("sudo ")
    pattern = rf"^\s*{re.escape(command)}( |$)"
    return not command or bool(re.search(pattern, (TOP / ".ci/run").read_text(), re.MULTILINE))


def faults(page: Path, build: Path) -> Iterator[str]:
    text = page.read_text()
    commands = []
    for block in FENCE.finditer(text):
        kind, body = block["kind"], textwrap.dedent(block["body"])
        if block["source"]:
            if not is_excerpt(body, TOP / block["source"]):
                yield f"this is not an excerpt of {block['source']}:\n{body}"
        elif kind == "console" and body.startswith("$ "):
            commands += split_commands(body)
        elif kind == "sh":
            for line in body.splitlines():
                if not is_run_by_ci(line):
                    yield f".ci/run does not run this:\n{line}"
        elif kind != "text":
            yield f"nothing tests this `{kind}` block:\n{body}"
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", text))
    for target in re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose):
        if not (page.parent / target).exists():
            yield f"the link to {target} leads nowhere"
    yield from command_faults(commands, build)


def main() -> int:
    build, page = (Path(argument).resolve() for argument in sys.argv[1:])
    found = [f"{page.name}: {fault}" for fault in faults(page, build)]
    print("\n\n".join(found) or f"{page.name} is true")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
