"""The rows that help a user choose, written into the performance page."""

import re
from pathlib import Path

from tests.benchmarks import report

DOCS = Path(__file__).parents[2] / "docs"

# Under each heading: what the page calls a row, its benchmark, and a pattern for its name. Where
# several rows match, the page shows the one that we do worst on.
TABLES = {
    "A million draws": [
        ("`Xoshiro`, which `source=None` uses", "draws", r"^\W*Xoshiro: geometric mean"),
        ("`Xoshiro`, its worst case", "draws", r"^\W*Xoshiro: worst row"),
        ("`Philox`, which a whole-number seed uses", "draws", r"^\W*Philox: geometric mean"),
        ("`Philox`, its worst case", "draws", r"^\W*Philox: worst row"),
        ("`Xoshiro` with AVX2 and no AVX-512", "draws", r"Xoshiro, AVX2 only: geometric mean"),
        ("`Philox` with AVX2 and no AVX-512", "draws", r"Philox, AVX2 only: geometric mean"),
        ("`Xoshiro` with no FMA instructions", "draws", r"Xoshiro, no FMA: geometric mean"),
    ],
    "One draw at a time": [
        ("`sample()`, `Xoshiro`", "small_calls", r"Xoshiro: `sample\(\)`, geometric"),
        ("`sample()`, `Philox`", "small_calls", r"Philox: `sample\(\)`, geometric"),
        ("`next(stream)` in Python", "small_calls", r"^\w+: `next\(stream\)`$"),
        ("`next(stream)` in Numba, `Xoshiro`", "small_calls", r"Xoshiro: .*njit`, geometric"),
        ("`next(stream)` in Numba, `Philox`", "small_calls", r"Philox: .*njit`, geometric"),
    ],
    "Functions, fits and models": [
        ("the gamma's `cdf`, a point", "functions", r"^Gamma\(2.5\): `cdf`"),
        ("the worst of the functions measured, a point", "functions", ""),
        ("`fit` of one family, geometric mean of four jobs", "fitting", "Geometric mean"),
        ("`vt.fit` of all families to 10,000 values", "fitting", "All families, 1e4"),
        ("truncated normals with different means, a draw", "operations", "probit"),
        ("Gaussian copula over three families, a row", "multivariate", "^`GaussianCopula`.*1e6"),
        ("the worst of the vector families at three variables", "multivariate", ", 3 variables"),
        ("first `cdf` of five sums of 3 to 365 terms, in all", "sums", "five together"),
        ("0.999 quantile of a compound sum; the peer's is 0.6% low", "sums", "0.999"),
        ("a first draw in a new process, with nothing compiled", "start_up", "cold"),
    ],
    "Where a peer is faster": [
        ("`Philox` with no FMA instructions, its worst case", "draws", "Philox, no FMA: worst"),
        ("one `sample()` of the worst family", "small_calls", r", \w+: `sample\(\)`$"),
        ("first `cdf` of a sum of 30 triangulars", "sums", "30 triangulars"),
        ("`integrate` at 10,000 points, a point", "simulation", "1e4 points"),
        ("`StreamingQuantiles`, against one quantile in memory", "simulation", "Streaming"),
        ("set-up of a density of your own", "densities", "set-up"),
    ],
}


def write(results):
    """Rewrite the tables and the chart, from every benchmark's rows."""
    page = DOCS / "performance.md"
    text = page.read_text("utf-8")
    for title, choices in TABLES.items():
        lines = [report.short_line(label, _worst(results[b], name)) for label, b, name in choices]
        table = "\n".join([f"## {title}\n", report.SHORT_HEADING, *lines, ""])
        text = re.sub(rf"## {title}\n(\n(\|.*\n)+)?", lambda _, table=table: table, text)
    page.write_text(text, "utf-8")
    report.chart(results["draws"], DOCS / "assets" / "draws.svg")


def _worst(rows, pattern):
    matching = [row for row in rows if re.search(pattern, row.name)]
    # Some rows are given twice, and the one against NumPy is wanted.
    matching = [row for row in matching if "fastest peer" not in row.peers]
    return min(matching, key=lambda row: row.ratio() if row.peers else -row.ours)
