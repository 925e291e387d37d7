"""Run the benchmarks, all of them or those named, and print Markdown tables."""

import importlib
import sys
from pathlib import Path


def figure(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def line(row):
    peers = "; ".join(
        f"{peer} {figure(value)} (**{figure(row.ratio(peer))}×**)"
        for peer, value in row.peers.items()
    )
    return f"| {row.name} | {figure(row.ours)} {row.unit} | {peers} | {row.target} |"


def main(wanted):
    files = Path(__file__).parent.glob("bench_*.py")
    names = sorted(path.stem.removeprefix("bench_") for path in files)
    if unknown := set(wanted) - set(names):
        sys.exit(f"no benchmark named {', '.join(unknown)}; there are {', '.join(names)}")
    for name in wanted or names:
        module = importlib.import_module(f"tests.benchmarks.bench_{name}")
        print(f"\n## {module.TITLE}\n\n| Work | variates | Peers (our speed-up) | Target |")
        print("|---|---|---|---|")
        for row in module.rows():
            print(line(row), flush=True)


main(sys.argv[1:])
