"""Every example in the README, the docs and the docstrings runs."""

import doctest
import importlib
import pkgutil
import re
import sys
import types
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import variates as vt

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = ["variates", *(m.name for m in pkgutil.walk_packages(vt.__path__, "variates."))]
FOLDERS = "variates.distributions.continuous.", "variates.distributions.discrete."
FAMILIES = {name for name in vt.__all__ if getattr(vt, name).__module__.startswith(FOLDERS)}


@pytest.fixture(autouse=True)
def no_windows_or_files(tmp_path, monkeypatch):
    plt.switch_backend("agg")
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def blocks(page):
    """Each Python block, padded so that a traceback gives its line on the page."""
    text = page.read_text(encoding="utf-8")
    found = re.finditer(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return ["\n" * text.count("\n", 0, match.start(1)) + match[1] for match in found]


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_page(page, monkeypatch):
    module = types.ModuleType("page")
    monkeypatch.setitem(sys.modules, "page", module)
    for block in blocks(page):
        exec(compile(block, str(page), "exec"), vars(module))


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in MODULES
        if ">>>" in Path(importlib.util.find_spec(name).origin).read_text(encoding="utf-8")
    ],
)
def test_docstrings(name):
    names = {"vt": vt, "np": np, "__name__": "example"}
    results = doctest.testmod(importlib.import_module(name), globs=names)
    assert results.attempted
    assert not results.failed


def test_the_reference_has_every_public_name():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert set(re.findall(r"^::: variates\.(\w+)$", text, re.MULTILINE)) == set(vt.__all__)


def test_each_family_documents_each_method():
    for family in map(vars(vt).get, vt.__all__):
        for method in getattr(family, "__dict__", {}).get("_METHODS", ()):
            assert f"`{method}`" in family.__doc__, (family, method)


@pytest.mark.parametrize("word", ["support", "mean", "variance"])
def test_each_family_states_its_basic_facts(word):
    assert [name for name in FAMILIES if word not in getattr(vt, name).__doc__] == []


def test_every_family_has_figures_and_a_place_in_the_gallery():
    drawn = (ROOT / "docs/hooks/figures.py").read_text(encoding="utf-8")
    gallery = (ROOT / "docs/gallery.md").read_text(encoding="utf-8")
    assert set(re.findall(r"vt\.(\w+)\(", drawn)) == FAMILIES
    assert set(re.findall(r"(\w+)-small\.svg", gallery)) == FAMILIES
    assert f"**{len(FAMILIES)} families**" in PAGES[0].read_text(encoding="utf-8")


def test_the_home_page_shows_the_model_of_the_readme():
    home, readme = (blocks(page)[0].strip() for page in (ROOT / "docs/index.md", PAGES[0]))
    assert home == readme
