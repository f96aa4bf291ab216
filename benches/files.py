"""The benchmarks' input files, made once from fixed seeds."""

import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

OBJECTS = 10**6
BLOCK = 10**6
RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])


def ranks(block: int) -> NDArray[np.int64]:
    """A million Zipf 0.8 requests."""
    cumulative = np.cumsum(np.arange(1, OBJECTS + 1) ** -0.8)
    draws = np.random.default_rng(block).random(BLOCK) * cumulative[-1]
    return np.asarray(np.searchsorted(cumulative, draws) + 1, dtype=np.int64)


def oracle_block(block: int, scattered: bool) -> bytes:
    records = np.zeros(BLOCK, RECORD)
    records["time"] = (block * BLOCK + np.arange(BLOCK)) // 1000
    records["id"], records["size"], records["next"] = ranks(block), 1, -1
    if scattered:
        # An odd factor keeps the ids distinct.
        records["id"] *= np.uint64(0x9E3779B97F4A7C15)
    return bytes(records.data)


def log_block(block: int) -> bytes:
    seconds = range(block * 1000, (block + 1) * 1000)
    stamps = [time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(1.77e9 + second)) for second in seconds]
    lines = (
        f'192.0.2.{line % 250} - - [{stamps[line // 1000]}] "GET /media/{rank}.jpg HTTP/1.1" 200 {rank % 9000 + 1000}'
        ' "-" "Mozilla/5.0 (X11; Linux x86_64)"\n'
        for line, rank in enumerate(ranks(block).tolist())
    )
    return "".join(lines).encode()


def made(folder: Path, kind: str, requests: int) -> Path:
    path = folder / f"{requests}.{kind}"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".part")
        with unfinished.open("wb") as file:
            for block in range(requests // BLOCK):
                file.write(log_block(block) if kind == "log" else oracle_block(block, kind == "scattered"))
        unfinished.rename(path)
    return path
