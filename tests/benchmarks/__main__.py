"""Run the benchmarks, all of them or those named, and print Markdown tables.

With `--docs`, the chief rows of a whole run also replace those on the performance page.
"""

import argparse
import importlib
from pathlib import Path

from tests.benchmarks import page, report

NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)


def run(name):
    module = importlib.import_module(f"tests.benchmarks.bench_{name}")
    print(report.heading(module.TITLE))
    rows = []
    for row in module.rows():
        print(report.line(row), flush=True)
        rows.append(row)
    return rows


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", help=", ".join(NAMES))
parser.add_argument("--docs", action="store_true")
arguments = parser.parse_args()
if unknown := set(arguments.names) - set(NAMES):
    parser.error(f"no benchmark named {', '.join(unknown)}; there are {', '.join(NAMES)}")
if arguments.docs and arguments.names:
    parser.error("--docs needs all the benchmarks, so name none")
results = {name: run(name) for name in arguments.names or NAMES}
if arguments.docs:
    page.write(results)
