"""What the benchmarks share."""

import csv
import json
import os
import subprocess
import sys
import time
from typing import Any

RUNS = 3

# One line of a Markdown table. A part's first row is its header.
Row = tuple[str, ...]


def output(*command: object, text: str = "") -> str:
    words = [str(word) for word in command]
    run = subprocess.run(words, check=False, capture_output=True, text=True, input=text)
    if run.returncode != 0:
        raise RuntimeError(f"{' '.join(words)}: {run.stderr}")
    return run.stdout


def timed(*command: object) -> tuple[float, int, str]:
    """Seconds, peak resident bytes and output. GNU time measures, as a child of Python inherits its peak."""
    runs = []
    for _ in range(RUNS):
        start = time.perf_counter()
        run = subprocess.run(["time", "-f", "%M", *map(str, command)], check=True, capture_output=True, text=True)
        runs.append((time.perf_counter() - start, 1024 * int(run.stderr.split()[-1]), run.stdout))
    return min(runs)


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
