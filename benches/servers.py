"""Starts real servers on a private socket, drives them, and sets hitcurve's predictions beside what they do."""

import getpass
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import files
from common import Row, curve

ALPHA, OBJECTS, KEY_BYTES = 0.8, 10**6, 12
RATE, SECONDS = 4000, 120
# Requests go in batches this long, which is far shorter than any object's stay.
BATCH = 10
SERIES = {"allkeys-lru": "sim-redis-lru", "allkeys-lfu": "sim-redis-lfu", "memcached": "sim-memcached"}


@dataclass(frozen=True)
class Case:
    policy: str
    mebibytes: int
    value_bytes: int

    @property
    def server(self) -> str:
        return "memcached" if self.policy == "memcached" else "redis"

    def command(self, path: Path) -> list[str]:
        if self.server == "memcached":
            return ["memcached", "-s", str(path), "-m", str(self.mebibytes), "-u", getpass.getuser()]
        memory = ["--maxmemory", f"{self.mebibytes}mb", "--maxmemory-policy", self.policy]
        return ["redis-server", "--port", "0", "--unixsocket", str(path), "--save", "", *memory]


CASES = [
    Case(policy, mebibytes, value_bytes)
    for policy in SERIES
    for mebibytes, value_bytes in [(4, 20), (8, 100), (16, 1000), (64, 10_000)]
]


class Client:
    def __init__(self, case: Case, path: Path) -> None:
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(str(path))
        self.stream = connection.makefile("rwb")
        self.is_redis, self.value = case.server == "redis", b"x" * case.value_bytes

    def send(self, request: bytes) -> None:
        self.stream.write(request)
        self.stream.flush()

    def missing(self, keys: list[bytes]) -> list[bytes]:
        self.send(b"".join(b"get %s\r\n" % key for key in keys))
        missed = []
        for key in keys:
            if self.stream.readline() in (b"$-1\r\n", b"END\r\n"):
                missed.append(key)
            else:
                self.stream.read(len(self.value) + len(b"\r\n" if self.is_redis else b"\r\nEND\r\n"))
        return missed

    def store(self, key: bytes) -> None:
        if self.is_redis:
            self.send(b"*3\r\n$3\r\nset\r\n$%d\r\n%s\r\n$%d\r\n%s\r\n" % (len(key), key, len(self.value), self.value))
        else:
            self.send(b"set %s 0 0 %d\r\n%s\r\n" % (key, len(self.value), self.value))
        self.stream.readline()

    def objects(self) -> int:
        self.send(b"dbsize\r\n" if self.is_redis else b"stats\r\n")
        while not (line := self.stream.readline()).startswith((b":", b"STAT curr_items")):
            pass
        return int(re.sub(rb"\D", b"", line))


def drive(client: Client) -> float:
    """A get, and a set after each miss, at a steady rate from empty. Returns the second half's hit rate."""
    ranks = files.ranks(1, RATE * SECONDS, ALPHA, OBJECTS).tolist()
    start, misses = time.monotonic(), 0
    for first in range(0, len(ranks), BATCH):
        time.sleep(max(0.0, start + first / RATE - time.monotonic()))
        missed = set(client.missing([b"k%0*d" % (KEY_BYTES - 1, rank) for rank in ranks[first : first + BATCH]]))
        for key in missed:
            client.store(key)
        misses += len(missed) if 2 * first >= len(ranks) else 0
    if time.monotonic() - start > 1.05 * SECONDS:
        raise RuntimeError("this machine could not keep up the request rate")
    return 1 - 2 * misses / len(ranks)


def measure(case: Case) -> tuple[int, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "socket"
        with subprocess.Popen(case.command(path), stdout=subprocess.DEVNULL, cwd=folder) as server:
            try:
                time.sleep(1)
                client = Client(case, path)
                hit_rate = drive(client)
                return client.objects(), hit_rate
            finally:
                server.kill()


def predict(case: Case) -> tuple[int, float]:
    settings = {"server": case.server, "key-size": KEY_BYTES, "size": case.value_bytes, "c": f"{case.mebibytes}MiB"}
    flags = [word for name, value in settings.items() for word in (f"--{name}", str(value))]
    # With equal popularity, the best static choice hits the share of the objects that is held.
    held = curve(*flags, "--alpha", 0, "--n", 10**9, "--series", "static")["static"][0] * 10**9
    series = SERIES[case.policy]
    return round(held), curve(*flags, "--alpha", ALPHA, "--n", OBJECTS, "--rate", RATE, "--series", series)[series][0]


def servers(_: Path) -> Iterator[Row]:
    yield "Server", "Memory", "Value", "Objects predicted", "Measured", "Hit rate predicted", "Measured"
    with ProcessPoolExecutor(4) as pool:
        for case, (objects, hit_rate) in zip(CASES, pool.map(measure, CASES), strict=True):
            held, predicted = predict(case)
            name = case.policy if case.server == "memcached" else f"Redis {case.policy}"
            sizes = f"{case.mebibytes} MiB", f"{case.value_bytes:,} B"
            yield name, *sizes, f"{held:,}", f"{objects:,}", f"{predicted:.1%}", f"{hit_rate:.1%}"
