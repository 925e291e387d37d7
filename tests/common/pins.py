"""Recorded draws, which hold each named method to its values across releases.

`python -m tests.common.pins [rows_file]` records the rows and methods that have none yet.
It never changes a recorded draw.
"""

import functools
import json
import sys
from pathlib import Path

from tests.common.case import row_files

FOLDER = Path(__file__).parent / "pinned"


def draws(distribution, method):
    return distribution.sample(4, method=method, source=2026).tolist()


def _read(path):
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


@functools.cache
def recorded():
    table = {}
    for path in FOLDER.glob("*.jsonl"):
        for name, method, values in _read(path):
            table.setdefault(name, {})[method] = values
    return table


def record(wanted):
    FOLDER.mkdir(exist_ok=True)
    for file, cases in row_files().items():
        if wanted and file not in wanted:
            continue
        with (FOLDER / f"{file.removeprefix('rows_')}.jsonl").open("a") as lines:
            for case in cases:
                for method in case.distribution.methods:
                    if method not in recorded().get(case.name, {}):
                        print(
                            json.dumps([case.name, method, draws(case.distribution, method)]),
                            file=lines,
                        )


if __name__ == "__main__":
    record(sys.argv[1:])
