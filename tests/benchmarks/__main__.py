"""Run the benchmarks, all of them or those named, and print Markdown tables.

With `--docs`, the tables and the chart also replace those on the performance page.
"""

import argparse
import importlib
import re
from pathlib import Path

from tests.benchmarks import report

DOCS = Path(__file__).parents[2] / "docs"
NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)


def run(name, into_docs):
    module = importlib.import_module(f"tests.benchmarks.bench_{name}")
    print(heading := report.heading(module.TITLE))
    rows = []
    for row in module.rows():
        print(report.line(row), flush=True)
        rows.append(row)
    if into_docs:
        page = DOCS / "performance.md"
        table = "\n".join([heading, *map(report.line, rows), ""])
        old = re.compile(rf"\n## {re.escape(module.TITLE)}\n(\n(\|.*\n)+)?")
        page.write_text(old.sub(lambda _: table, page.read_text("utf-8")), "utf-8")
        if name == "draws":
            report.chart(rows, DOCS / "assets" / "draws.svg")


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", help=", ".join(NAMES))
parser.add_argument("--docs", action="store_true")
arguments = parser.parse_args()
if unknown := set(arguments.names) - set(NAMES):
    parser.error(f"no benchmark named {', '.join(unknown)}; there are {', '.join(NAMES)}")
for name in arguments.names or NAMES:
    run(name, arguments.docs)
