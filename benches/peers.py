"""The peers. Run as a program, it replays one file in libCacheSim and prints what that took."""

import json
import sys
import time
from pathlib import Path

import libcachesim
import numpy as np
from scipy.optimize import brentq


def numpy_che(sizes: list[float]) -> list[float]:
    """Che's curve over every object, each root bracketed from the one before."""
    p = np.arange(1, 10**6 + 1) ** -0.8
    p /= p.sum()
    rates, low = [], 1.0
    for size in sizes:
        low = max(low, size)
        low = brentq(lambda t, size=size: -np.expm1(-p * t).sum() - size, low, 2 * low, rtol=1e-10)
        rates.append(float(-p @ np.expm1(-p * low)))
    return rates


def resident(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))


def replay(path: str, policy: str, size: int, hashpower: int) -> dict[str, float]:
    """Python's own start and memory are left out."""
    before, heap_before, start = resident("VmRSS"), resident("RssAnon"), time.perf_counter()
    settings = libcachesim.ReaderInitParam(ignore_obj_size=True)
    reader = libcachesim.TraceReader(path, libcachesim.TraceType.ORACLE_GENERAL_TRACE, settings)
    cache = getattr(libcachesim, policy)(size, hashpower=hashpower)
    miss_rate = cache.process_trace(reader)[0]
    seconds = time.perf_counter() - start
    memory, heap = resident("VmHWM") - before, resident("RssAnon") - heap_before
    return {"seconds": seconds, "hit": 1 - miss_rate, "memory": memory, "heap": heap}


if __name__ == "__main__":
    print(json.dumps(replay(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))))
