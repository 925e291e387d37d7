"""Benchmark rows as Markdown tables and as a chart."""

import math

SHORT_HEADING = "| Work | Time | Speed-up |\n|---|---|---|"


def _figure(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def heading(title):
    return (
        f"\n## {title}\n\n| Work | variates | Peers, and our speed-up | Target |\n|---|---|---|---|"
    )


def line(row):
    peers = "; ".join(
        f"{peer} {_figure(value)} (**{_figure(row.ratio(peer))}×**)"
        for peer, value in row.peers.items()
    )
    return f"| {row.name} | {_figure(row.ours)} {row.unit} | {peers} | {row.target} |"


def short_line(label, row):
    ratios = ", ".join(f"{_figure(row.ratio(peer))}× {peer}" for peer in row.peers)
    return f"| {label} | {_figure(row.ours)} {row.unit} | {ratios} |"


def chart(rows, path):
    """Our speed-up over each peer with Xoshiro, on a log scale."""
    import matplotlib
    from matplotlib.figure import Figure

    rows = [row for row in rows if row.name.endswith(", Xoshiro") and "**" not in row.name]
    names = [row.name.removesuffix(", Xoshiro") for row in rows]
    figure = Figure(figsize=(7.5, 5.5), layout="constrained")
    ax = figure.add_subplot(xscale="log", xlabel="times faster than the peer; left of 1, it wins")
    for peer, marker in (("NumPy", "o"), ("MKL", "s"), ("UNU.RAN", "^")):
        ratios = [row.ratio(peer) if peer in row.peers else math.nan for row in rows]
        ax.plot(ratios, names, marker, label=peer)
    ticks = (0.5, 1, 2, 5, 10, 20, 50)
    ax.set_xticks(ticks, [f"{tick}×" for tick in ticks])
    ax.axvline(1, color="black", linewidth=1)
    ax.grid(alpha=0.3)
    ax.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=3)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})
