"""What the benchmarks share."""

import csv
import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

RUNS = 3

# One line of a Markdown table. A part's first row is its header.
Row = tuple[str, ...]


def output(*command: object, text: str = "") -> str:
    words = [str(word) for word in command]
    run = subprocess.run(words, check=False, capture_output=True, text=True, input=text)
    if run.returncode != 0:
        raise RuntimeError(f"{' '.join(words)}: {run.stderr}")
    return run.stdout


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str
    processor_seconds: float


def run_once(*command: object) -> Run:
    """GNU time measures, as a child of Python inherits its peak."""
    start = time.perf_counter()
    run = subprocess.run(["time", "-f", "%M %U %S", *map(str, command)], check=True, capture_output=True, text=True)
    peak, user, system = run.stderr.split()[-3:]
    return Run(time.perf_counter() - start, 1024 * int(peak), run.stdout, float(user) + float(system))


def timed(*command: object) -> tuple[float, int, str]:
    """Seconds, peak resident bytes and output."""
    return min(run_once(*command)[:3] for _ in range(RUNS))


def processor_seconds(*commands: Sequence[object]) -> list[float]:
    """The least for each command. They take turns, so that a busy spell slows all alike."""
    rounds = [[run_once(*command).processor_seconds for command in commands] for _ in range(RUNS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def program() -> str:
    return os.environ["HITCURVE"]


def columns(table: str) -> dict[str, list[float]]:
    header, *rows = csv.reader(table.splitlines())
    return {name: [float(row[index] or "nan") for row in rows] for index, name in enumerate(header)}


def curve(*flags: object, text: str = "") -> dict[str, list[float]]:
    return columns(output(program(), "curve", *flags, text=text))


def in_chromium(*arguments: object) -> Any:
    return json.loads(output("node", "benches/browser.js", *arguments))


def megabytes(count: float) -> str:
    return f"{count / 1e6:.0f} MB"


def check(own: float, other: float, tolerance: float) -> None:
    if abs(own - other) > tolerance:
        sys.exit(f"the results differ: {own} and {other}")
