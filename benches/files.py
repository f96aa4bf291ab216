"""The benchmarks' input files, made once from fixed seeds."""

import time
from collections import OrderedDict
from collections.abc import Iterator
from functools import cache
from itertools import count, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ALPHA = 0.9
OBJECTS = 2 * 10**6
BLOCK = 10**6
RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])


@cache
def cumulative(alpha: float, objects: int) -> NDArray[np.float64]:
    return np.asarray(np.cumsum(np.arange(1, objects + 1) ** -alpha), dtype=np.float64)


def ranks(seed: int, count: int = BLOCK, alpha: float = ALPHA, objects: int = OBJECTS) -> NDArray[np.int64]:
    """Independent Zipf requests."""
    sums = cumulative(alpha, objects)
    draws = np.random.default_rng(seed).random(count) * sums[-1]
    return np.asarray(np.searchsorted(sums, draws) + 1, dtype=np.int64)


@cache
def ids() -> NDArray[np.uint64]:
    """Real ids are hashes, so these are spread over all 64 bits."""
    return np.random.default_rng(2**32).integers(0, 2**64, OBJECTS + 1, dtype=np.uint64)


def oracle_block(block: int) -> bytes:
    records = np.zeros(BLOCK, RECORD)
    records["time"] = (block * BLOCK + np.arange(BLOCK)) // 1000
    records["id"], records["size"], records["next"] = ids()[ranks(block)], 1, -1
    return bytes(records.data)


def log_block(block: int) -> bytes:
    seconds = range(block * 1000, (block + 1) * 1000)
    stamps = [time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(1.77e9 + second)) for second in seconds]
    lines = (
        f'192.0.2.{line % 250} - - [{stamps[line // 1000]}] "GET /media/{key:016x}.jpg HTTP/1.1" 200'
        f' {key % 9000 + 1000} "-" "Mozilla/5.0 (X11; Linux x86_64)"\n'
        for line, key in enumerate(ids()[ranks(block)].tolist())
    )
    return "".join(lines).encode()


def cache_blocks() -> Iterator[bytes]:
    """An access log with the verdicts of an LRU cache whose sections have their own TTLs."""
    sections = ("media", 86_400), ("story", 120), ("feed", 10), ("inbox", 0)
    held: OrderedDict[bytes, int] = OrderedDict()
    for block in count():
        lines = []
        for place, line in enumerate(log_block(block).splitlines()):
            second, key = block * 1000 + place // 1000, line.split(b"/media/")[1][:16]
            section, ttl = sections[int(key[:2], 16) % len(sections)]
            expires = held.pop(key, None)
            verdict = "MISS" if expires is None else "HIT" if second <= expires else "EXPIRED"
            if ttl:
                held[key] = expires if expires is not None and verdict == "HIT" else second + ttl
            if len(held) > 50_000:
                held.popitem(last=False)
            lines.append(line.replace(b"/media/", f"/{section}/".encode()) + f" {verdict}\n".encode())
        yield b"".join(lines)


def made(folder: Path, kind: str, requests: int) -> Path:
    path = folder / f"zipf-{requests}.{kind}"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".part")
        with unfinished.open("wb") as file:
            blocks = cache_blocks() if kind == "cache" else map(log_block if kind == "log" else oracle_block, count())
            file.writelines(islice(blocks, requests // BLOCK))
        unfinished.rename(path)
    return path
