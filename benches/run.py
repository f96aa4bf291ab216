"""Runs the benchmarks that the arguments name, or all, and prints a Markdown table for each."""

import sys
from pathlib import Path

from accuracy import estimates, policies
from servers import servers
from speed import che, log, memory, page, replay

PARTS = {part.__name__: part for part in (che, page, replay, log, memory, policies, estimates, servers)}


def main() -> None:
    folder, *names = sys.argv[1:]
    if unknown := set(names) - set(PARTS):
        sys.exit(f"there is no part {', '.join(unknown)}; the parts are {', '.join(PARTS)}")
    for name in names or PARTS:
        for index, row in enumerate(PARTS[name](Path(folder))):
            print("|", " | ".join(row), "|", flush=True)
            if index == 0:
                print("|" + " --- |" * len(row))
        print()


if __name__ == "__main__":
    main()
