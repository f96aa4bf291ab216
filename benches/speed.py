"""Times and memory. Times are the best of a few runs, for both sides."""

import json
import math
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

import files
import peers
from common import Row, check, columns, curve, in_chromium, megabytes, output, processor_seconds, program, timed

POLICIES = {"lru": "LRU", "fifo": "FIFO", "sieve": "Sieve", "s3fifo": "S3FIFO"}
REQUESTS, SIZE = 5 * 10**6, 60_000
HEADER = "Work", "hitcurve", "Beside it", "Ratio"


def che(_: Path) -> Iterator[Row]:
    yield HEADER
    seconds, _header, *rows = output("cargo", "bench", "-q", "--bench", "che").splitlines()
    sizes, rates = zip(*(map(float, row.split(",")) for row in rows), strict=True)
    start = time.perf_counter()
    peer_rates = peers.numpy_che(list(sizes))
    own, peer = float(seconds), time.perf_counter() - start
    for pair in zip(rates, peer_rates, strict=True):
        check(pair[0], pair[1], 1e-8)
    yield "200-point Che curve, N = 10⁶", f"{own * 1e3:.2f} ms", f"NumPy: {peer:.1f} s", f"{peer / own:,.0f}×"


def page(_: Path) -> Iterator[Row]:
    yield "In Chromium", "Time"
    found = in_chromium("page")
    yield "The opening page, until nothing is left to compute", f"{found['opening']:.1f} s"
    for name, times in found["races"].items():
        yield f"{name}: a whole first curve; done", f"{times['first']:.1f} s; {times['done']:.1f} s"
    for name, slowest in found["sliders"].items():
        yield f"Slider to finished pixels, {name}", f"{slowest:.1f} ms"
    yield "The default `lru-exact` curve after a slider's move", f"{found['exactCurve']:.0f} ms"
    for name, longest in found["longestTasks"].items():
        yield f"Longest main-thread task, {name}", f"{longest:.0f} ms" if longest else "under 50 ms"
    yield "Fetched before the first chart, gzipped", f"{found['firstLoad'] / 1e3:.0f} kB"


def frames(_: Path) -> Iterator[Row]:
    yield "Dragging a slider", "Main thread, a move", "Frame to frame, 95th percentile", "A bare page", "Ratio"
    for name, found in in_chromium("frames").items():
        times = (f"{found[key]:.1f} ms" for key in ("work", "frame", "bare"))
        yield name, *times, f"{found['frame'] / found['bare']:.2f}"


def libcachesim(path: Path, policy: str, size: int, hashpower: int) -> Any:
    return json.loads(output(sys.executable, "benches/peers.py", path, policy, size, hashpower).splitlines()[-1])


def best_libcachesim(path: Path, policy: str) -> Any:
    """It gets the best of several hash tables that suit this cache."""
    runs = [libcachesim(path, policy, SIZE, bits) for bits in (17, 18, 18, 18, 19)]
    return min(runs, key=lambda run: run["seconds"])


def replay(folder: Path) -> Iterator[Row]:
    yield HEADER
    path = files.made(folder, "oracleGeneral", REQUESTS)
    browser = in_chromium("replay", path, SIZE, *(f"sim-{name}" for name in POLICIES), "lru-exact")
    for name, peer_name in POLICIES.items():
        peer, series = best_libcachesim(path, peer_name), f"sim-{name}"
        theirs = f"libCacheSim: {peer['seconds']:.2f} s, {megabytes(peer['memory'])}"
        seconds, memory, table = timed(program(), "curve", "--file", path, "--c", SIZE, "--series", series)
        check(columns(table)[series][0], peer["hit"], 1e-6)
        own = browser[series]
        check(own["hit"], peer["hit"], 1e-4)
        for where, took, used in ("native", seconds, memory), ("Chromium", own["seconds"], own["memory"]):
            ours = f"{took:.2f} s, {megabytes(used)}"
            yield f"{peer_name.upper()}, {where}", ours, theirs, f"{peer['seconds'] / took:.1f}×"
        if name == "lru":
            took, single = browser["lru-exact"]["seconds"], f"libCacheSim, one size: {peer['seconds']:.2f} s"
            yield "LRU at every size, Chromium", f"{took:.2f} s", single, f"{peer['seconds'] / took:.1f}×"
    yield sweep(path)


def sweep(path: Path) -> Row:
    """The peer runs one replay on each core. Python's start is not counted against it."""
    sizes = [round(100 * 10 ** (step / 3)) for step in range(13)]
    flags = "--c", ",".join(map(str, sizes)), "--series", ",".join(f"sim-{name}" for name in POLICIES)
    seconds = timed(program(), "curve", "--file", path, *flags)[0]
    jobs = [(policy, size, max(10, math.ceil(math.log2(size)) + 2)) for policy in POLICIES.values() for size in sizes]
    cores = len(os.sched_getaffinity(0))
    with ThreadPoolExecutor(cores) as pool:
        peer = sum(run["seconds"] for run in pool.map(lambda job: libcachesim(path, *job), jobs)) / cores
    return "13 sizes of those four, native", f"{seconds:.2f} s", f"libCacheSim: {peer:.1f} s", f"{peer / seconds:.1f}×"


def log(folder: Path) -> Iterator[Row]:
    yield HEADER
    path = files.made(folder, "log", REQUESTS)
    seconds, floor = timed(program(), "curve", "--file", path, "--series", "lru-exact")[0], timed("wc", "-l", path)[0]
    size = path.stat().st_size
    speeds = f"{seconds:.2f} s, {megabytes(size / seconds)}/s", f"`wc -l`: {megabytes(size / floor)}/s"
    yield f"Access log of {megabytes(size)} to a curve, native", *speeds, f"{floor / seconds:.2f}×"


def learning(folder: Path) -> Iterator[Row]:
    native = "One plain replay, processor time", "`explain`, processor time", "Ratio"
    yield "A cache's log", *native, "The headline, Chromium", "All of it"
    for lines, name in (10**6, "10⁶"), (10**7, "10⁷"):
        path = files.made(folder, "cache", lines)
        replay = program(), "curve", "--file", path, "--c", SIZE, "--series", "sim-lru"
        plain, whole = processor_seconds(replay, (program(), "explain", "--file", path))
        runs = [in_chromium("learn", path) for _ in range(3)]
        in_page = [f"{median(run[until] for run in runs):.1f} s" for until in ("first", "done")]
        yield f"{name} lines", f"{plain:.2f} s", f"{whole:.2f} s", f"{whole / plain:.1f}×", *in_page


def memory(folder: Path) -> Iterator[Row]:
    yield "To the LRU curve in Chromium", "Time", "The tab grows by", "Sampling"
    for requests, name in (10**7, "10⁷"), (10**8, "10⁸"):
        path = files.made(folder, "oracleGeneral", requests)
        found = in_chromium("import", path)
        exact = curve("--file", path, "--c", ",".join(found["curve"]), "--series", "lru-exact")["lru-exact"]
        errors = [abs(own - rate) for own, rate in zip(found["curve"].values(), exact, strict=True)]
        error = 100 * sum(errors) / len(errors)
        how = f"mean error {error:.2f} percentage points" if found["sampled"] else "none"
        yield f"{name} requests", f"{found['seconds']:.1f} s", megabytes(found["growth"]), how
