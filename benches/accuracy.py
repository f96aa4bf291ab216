"""hitcurve's results beside other programs', and its estimates beside real traces."""

import gzip
import json
import lzma
import os
import statistics
from collections.abc import Iterator
from pathlib import Path

import jpype
import libcachesim
import numpy as np

import files
from common import Row, curve, output, program

REAL_TRACES = ["cache2k-web07.xz", "cache2k-orm-busy.xz", "scarab-recs.xz", "webcachesim-request.trace.xz"]
BLOCK_TRACE = "cloudPhysicsIO.txt"


def public_traces() -> Path | None:
    return Path(os.environ["HITCURVE_TRACES"]) if "HITCURVE_TRACES" in os.environ else None


def keys_of(path: Path) -> list[int]:
    """Of a trace of numbers, one to a line, or of Caffeine's cache2k format."""
    if path.suffix == ".xz":
        return [int(key) for key in np.frombuffer(lzma.decompress(path.read_bytes()), ">u4")]
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [int(word) for word in text.split() if word.isdigit()]


def in_libcachesim(path: Path, policy: str, size: int) -> float:
    reader = libcachesim.TraceReader(str(path), libcachesim.TraceType.PLAIN_TXT_TRACE)
    if policy == "SLRU":
        # Its default is four equal segments.
        common = libcachesim.CommonCacheParams(cache_size=size, hashpower=18)
        cache = libcachesim.CacheBase(libcachesim.libcachesim_python.SLRU_init(common, "seg-size=1:4"))
    else:
        cache = getattr(libcachesim, policy)(size, hashpower=18)
    return 1 - float(cache.process_trace(reader)[0])


def in_caffeine(keys: list[int], size: int) -> float:
    """Debian's Caffeine, which evicts on the calling thread here."""
    if not jpype.isJVMStarted():
        jpype.startJVM(classpath=["/usr/share/java/caffeine.jar"])
    builder = jpype.JClass("com.github.benmanes.caffeine.cache.Caffeine").newBuilder()
    cache = builder.maximumSize(size).initialCapacity(size).executor(lambda task: task.run()).build()
    misses = 0
    for key in map(jpype.JLong, keys):
        if cache.getIfPresent(key) is None:
            misses += 1
            cache.put(key, key)
    return 1 - misses / len(keys)


def policies(folder: Path) -> Iterator[Row]:
    yield "Trace", "C", "SLRU", "libCacheSim", "LIRS", "libCacheSim", "W-TinyLFU", "libCacheSim", "Caffeine", "moka"
    cases = [("Zipf 0.9", files.ranks(1, 10**6, 0.9, 10**5).tolist(), [1000, 10_000])]
    if traces := public_traces():
        sizes = {REAL_TRACES[0]: [500, 5000], BLOCK_TRACE: [1000, 10_000], "lirs-gli.trace.gz": [1000]}
        cases += [(name.split(".")[0], keys_of(traces / name), all_sizes) for name, all_sizes in sizes.items()]
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "keys.txt"
    for name, keys, all_sizes in cases:
        path.write_text("".join(f"{key + 1}\n" for key in keys))
        for size in all_sizes:
            own = curve("--file", path, "--c", size, "--series", "sim-slru,sim-lirs,sim-wtinylfu")
            rates = []
            for policy in "SLRU", "LIRS", "WTinyLFU":
                rates += [own[f"sim-{policy.lower()}"][0], in_libcachesim(path, policy, size)]
            rates.append(in_caffeine(keys, size))
            rates.append(float(output("cargo", "bench", "-q", "--bench", "moka", "--", size, text=path.read_text())))
            yield name, f"{size:,}", *(f"{rate:.2%}" for rate in rates)


def errors_from_one_point(path: Path) -> Iterator[tuple[int, float, bool]]:
    """How many doublings away each prediction is, its error, and whether the band has the real value."""
    objects = json.loads(output(program(), "inspect", path))["objects"]
    for share in 0.003, 0.01, 0.03, 0.1:
        sizes = ",".join(str(round(share * objects * factor)) for factor in (0.25, 0.5, 1, 2, 4))
        real = curve("--file", path, "--c", sizes, "--series", "lru-exact")["lru-exact"]
        seen = f"{round(share * objects)}:{real[2]}"
        table = curve("--seen", seen, "--c", sizes, "--series", "lru-che")
        for index in 0, 1, 3, 4:
            predicted, low, high = (table[f"lru-che{end}"][index] for end in ("", "_low", "_high"))
            yield abs(index - 2), abs(predicted - real[index]), low <= real[index] <= high


def estimates(_: Path) -> Iterator[Row]:
    yield "Estimate", "Error, in percentage points"
    if not (traces := public_traces()):
        return
    names = [*REAL_TRACES, BLOCK_TRACE]
    errors = [error for name in names for error in errors_from_one_point(traces / name)]
    for doublings, sizes in (1, "half and twice"), (2, "a quarter and four times"):
        points = [100 * error for distance, error, _ in errors if distance == doublings]
        ninth = statistics.quantiles(points, n=10, method="inclusive")[-1]
        figures = f"median {statistics.median(points):.1f}, nine in ten within {ninth:.1f}, worst {max(points):.1f}"
        yield f"From one hit rate, at {sizes} the size", figures
    yield "Real values within the band", f"{statistics.mean(is_within for *_, is_within in errors):.0%}"
    for name in names:
        error = json.loads(output(program(), "inspect", traces / name))["locality"]["error"]
        yield f"The model with locality, on {name.split('.')[0]}", f"at most {100 * error:.1f}"
