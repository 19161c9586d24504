"""The commands that run a Scheme program in Midden and, compiled beforehand, in its peers."""

import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from .measure import Job
from .plan import BENCH, Plan

GUILE = "guile"  # without its JIT
GUILE_JIT = "guile-jit"
CHEZ = "chez"
PEER_PROGRAMS = {GUILE: "guile", GUILE_JIT: "guile", CHEZ: "chezscheme"}


def installed(plan: Plan, peers: Sequence[str]) -> list[str]:
    return [peer for peer in plan.contenders(peers) if shutil.which(PEER_PROGRAMS[peer])]


def scratch_file(plan: Plan, name: str, text: str) -> Path:
    """Leaves an unchanged file alone, so that what was compiled from it stays fresh."""
    path = plan.build / "bench" / name
    if not path.exists() or path.read_text() != text:
        path.write_text(text)
    return path


def _quoted(path: Path) -> str:
    return '"' + str(path).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _standalone_text(source: Path) -> str:
    return re.sub(
        r'^\(include "(.*)"\)$',
        lambda match: (source.parent / match.group(1)).read_text(),
        source.read_text(),
        flags=re.MULTILINE,
    )


def _compile_if_stale(source: Path, compiled: Path, command: list[str], script: str) -> None:
    if not compiled.exists() or compiled.stat().st_mtime < source.stat().st_mtime:
        subprocess.run(command, input=script, text=True, capture_output=True, check=True)


def _guile_command(plan: Plan, source: Path) -> list[str]:
    text = scratch_file(plan, f"{source.stem}.guile", _standalone_text(source))
    compiled = text.with_suffix(".go")
    guile = [PEER_PROGRAMS[GUILE], "--no-auto-compile", "-c"]
    compile_form = f"(compile-file {_quoted(text)} #:output-file {_quoted(compiled)})"
    _compile_if_stale(text, compiled, [*guile, compile_form], "")
    return [*guile, f"(load-compiled {_quoted(compiled)})"]


def _chez_command(plan: Plan, source: Path) -> list[str]:
    """Compiled as a whole program, at the default level of optimisation, which is safe."""
    body = re.sub(r"^\(import .*$", "", _standalone_text(source), flags=re.MULTILINE)
    text = scratch_file(plan, f"{source.stem}.ss", (BENCH / "peers/chez.ss").read_text() + body)
    compiled = text.with_suffix(".so")
    compile_form = f"(compile-program {_quoted(text)} {_quoted(compiled)})"
    _compile_if_stale(text, compiled, [PEER_PROGRAMS[CHEZ], "--quiet"], compile_form)
    return [PEER_PROGRAMS[CHEZ], "--program", str(compiled)]


def program_job(
    plan: Plan, contender: str, source: Path, runs: int, arguments: Sequence[str] = ()
) -> Job:
    """`contender` is a peer or the name of one of Midden's collectors."""
    if contender == CHEZ:
        command = _chez_command(plan, source)
    elif contender in PEER_PROGRAMS:
        command = _guile_command(plan, source)
    else:
        command = [plan.midden, "run", f"--gc={contender}", str(source)]
    environment = {"GUILE_JIT_THRESHOLD": "-1"} if contender == GUILE else {}
    return Job([*command, *arguments], plan.runs(runs), environment)
