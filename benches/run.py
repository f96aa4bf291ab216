"""Runs the benchmarks and prints one Markdown table. Times are the best of a few runs, for both sides."""

import itertools
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import files
import peers

RUNS = 3
POLICIES = {"lru": "LRU", "fifo": "FIFO", "sieve": "Sieve", "s3fifo": "S3FIFO"}

# The work, our figure, the peer's, the ratio, the aim, and whether it is met.
Row = tuple[str, str, str, str, str, bool]


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def timed(*command: object) -> tuple[float, int, str]:
    """Seconds, peak resident bytes and output. GNU time measures, as a child of Python inherits its peak."""
    runs = []
    for _ in range(RUNS):
        start = time.perf_counter()
        run = subprocess.run(["time", "-f", "%M", *map(str, command)], check=True, capture_output=True, text=True)
        runs.append((time.perf_counter() - start, 1024 * int(run.stderr.split()[-1]), run.stdout))
    return min(runs)


def in_chromium(*arguments: object) -> Any:
    return json.loads(output("node", "benches/browser.js", *arguments))


def megabytes(count: float) -> str:
    return f"{count / 1e6:.0f} MB"


def check(own: float, other: float, tolerance: float) -> None:
    if abs(own - other) > tolerance:
        sys.exit(f"the results differ: {own} and {other}")


def che(_: Path) -> Iterator[Row]:
    seconds, _header, *rows = output("cargo", "bench", "-q", "--bench", "che").splitlines()
    sizes, rates = zip(*(map(float, row.split(",")) for row in rows), strict=True)
    start = time.perf_counter()
    peer_rates = peers.numpy_che(list(sizes))
    own, peer = float(seconds), time.perf_counter() - start
    for pair in zip(rates, peer_rates, strict=True):
        check(pair[0], pair[1], 1e-8)
    work = "200-point Che curve, Zipf 0.8, N = 10⁶, native"
    yield work, f"{own * 1e3:.2f} ms", f"NumPy: {peer:.1f} s", f"{peer / own:,.0f}×", "10,000×", peer / own >= 1e4


def page(_: Path) -> Iterator[Row]:
    found = in_chromium("page")
    ends = ("drawn", "the chart is drawn", 8), ("whole", "its pixels and the page's layout are done", 16)
    for (name, sliders), (end, until, aim) in itertools.product(found["sliders"].items(), ends):
        large, small = ({case: times[end]["median"] for case, times in sliders[n].items()} for n in ("large", "small"))
        ratio = max(large[case] / small[case] for case in large)
        worst = max(large, key=large.__getitem__)
        work = f"Slider until {until}, N = 10¹², {name} ({worst})"
        first = max(times[end]["first"] for times in sliders["large"].values())
        ours = f"{large[worst]:.1f} ms (first pass {first:.1f} ms)"
        figures = ours, f"N = 10³: {small[worst]:.1f} ms", f"{ratio:.1f}× at most"
        yield work, *figures, f"{aim} ms, 3×", large[worst] <= aim and ratio <= 3
    longest = found["longestTask"]
    figure = f"{longest['time']:.0f} ms ({longest['view']})" if longest["time"] else "none over 50 ms"
    yield "Longest main-thread task, all views", figure, "", "", "50 ms", not longest["time"]
    for n, (exact, formula) in found["curves"].items():
        work = f"200-point `lru-exact` curve in Chromium, N = {n}, input to chart"
        yield (
            work,
            f"{exact:.0f} ms",
            f"Che: {formula:.1f} ms",
            f"{exact / formula:.0f}× slower",
            "250 ms",
            exact <= 250,
        )
    size = found["firstLoad"]
    yield "Fetched before the first chart, gzipped", f"{size / 1e3:.0f} KB", "", "", "350 KB", size <= 350e3


def libcachesim(path: Path, policy: str) -> Any:
    """It gets the better of its default hash table and one sized for this cache."""
    tries = [output(sys.executable, "benches/peers.py", path, policy, bits) for bits in (24, 18, 18, 20)]
    return min((json.loads(text.splitlines()[-1]) for text in tries), key=lambda run: run["seconds"])


def native_replay(path: Path, name: str, hit: float) -> tuple[float, int]:
    command = "curve", "--file", path, "--c", "1e5", "--series", f"sim-{name}"
    seconds, memory, table = timed(os.environ["HITCURVE"], *command)
    check(float(table.split(",")[-1]), hit, 1e-6)
    return seconds, memory


def replay(folder: Path) -> Iterator[Row]:
    path = files.made(folder, "oracleGeneral", 10**7)
    browser = in_chromium("replay", path, "100000", *(f"sim-{name}" for name in POLICIES), "lru-exact")
    for name, peer_name in POLICIES.items():
        peer = libcachesim(path, peer_name)
        theirs = f"libCacheSim: {peer['seconds']:.2f} s, {megabytes(peer['memory'])} (heap {megabytes(peer['heap'])})"
        seconds, memory = native_replay(path, name, peer["hit"])
        own = browser[f"sim-{name}"]
        check(own["hit"], peer["hit"], 1e-4)
        for where, took, used, aim in ("native", seconds, memory, 5), ("Chromium", own["seconds"], own["memory"], 2):
            ratio = peer["seconds"] / took
            work, ours = f"{peer_name.upper()}, 10⁷ requests, {where}", f"{took:.2f} s, {megabytes(used)}"
            yield work, ours, theirs, f"{ratio:.1f}×", f"{aim}×, less memory", ratio >= aim and used < peer["memory"]
        if name == "lru":
            took = browser["lru-exact"]["seconds"]
            ratio, single = peer["seconds"] / took, f"libCacheSim, one size: {peer['seconds']:.2f} s"
            yield "LRU at every size, that file, Chromium", f"{took:.2f} s", single, f"{ratio:.1f}×", "1×", ratio > 1
    scattered = files.made(folder, "scattered", 10**7)
    peer = libcachesim(scattered, "LRU")
    seconds, memory = native_replay(scattered, "lru", peer["hit"])
    figures = f"{seconds:.2f} s, {megabytes(memory)}", f"libCacheSim: {peer['seconds']:.2f} s"
    ratio = peer["seconds"] / seconds
    yield "LRU, the same with 64-bit ids, native", *figures, f"{ratio:.1f}×", "5×", ratio >= 5


def log(folder: Path) -> Iterator[Row]:
    small, large = (files.made(folder, "log", lines) for lines in (10**6, 10**7))
    times = [
        timed(os.environ["HITCURVE"], "curve", "--file", path, "--series", "lru-exact")[0] for path in (small, large)
    ]
    size, floor, ratio = large.stat().st_size, timed("wc", "-l", large)[0], times[1] / times[0]
    ours = f"{times[1]:.2f} s, {megabytes(size / times[1])}/s"
    theirs = f"10⁶ lines: {times[0]:.2f} s; `wc -l`: {megabytes(size / floor)}/s"
    yield "Access log of 10⁷ lines to a curve, native", ours, theirs, f"{ratio:.1f}× the small one", "12×", ratio <= 12


def memory(folder: Path) -> Iterator[Row]:
    for requests, name in (10**7, "10⁷"), (10**8, "10⁸"):
        path = files.made(folder, "oracleGeneral", requests)
        found = in_chromium("import", path)
        sizes = ",".join(found["curve"])
        rows = output(os.environ["HITCURVE"], "curve", "--file", path, "--c", sizes, "--series", "lru-exact").split()[
            1:
        ]
        errors = [abs(found["curve"][size] - float(rate)) for size, rate in (row.split(",") for row in rows)]
        error = 100 * sum(errors) / len(errors)
        ours = f"{found['seconds']:.1f} s, {megabytes(found['memory'])} (the tab grows {megabytes(found['growth'])})"
        how = f"sampled, mean error {error:.2f} points" if found["sampled"] else "not sampled"
        aim, met = ("300 MB", found["growth"] < 300e6) if requests == 10**7 else ("1 point", error < 1)
        yield f"{name} requests to the LRU curve in Chromium", ours, how, "", aim, met


def main() -> None:
    parts: list[Callable[[Path], Iterator[Row]]] = [che, page, replay, log, memory]
    print("| Work | hitcurve | Beside it | Ratio | Aim | Met |\n| --- | --- | --- | --- | --- | --- |")
    for part in parts:
        if part.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            for row in part(Path(sys.argv[1])):
                print("|", " | ".join([*row[:5], "yes" if row[5] else "**no**"]), "|", flush=True)


main()
