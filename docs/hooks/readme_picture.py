"""Redraw the picture of the README's model: `python docs/hooks/readme_picture.py`."""

import re
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parents[1]


def main() -> None:
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    model: dict = {}
    exec(re.findall(r"```python\n(.*?)```", readme, re.DOTALL)[0], model)

    figure = Figure(figsize=(9, 2.5), layout="constrained")
    left, right = figure.subplots(1, 2)
    model["severity"].plot(model["losses"], ax=left, label="fit")
    left.set(title="One loss: the data and the fit", xlabel="loss")
    year = model["year"]
    year.plot(kind="cdf", ax=right).get_legend().remove()
    right.plot(at_risk := year.ppf(0.99), 0.99, "o", color="black")
    right.annotate(f"99% value at risk: {at_risk:.0f}", (at_risk, 0.85), ha="center")
    right.set(title="What the insurer pays in a year", xlabel="total")
    figure.savefig(DOCS / "assets" / "model.png", dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    main()
