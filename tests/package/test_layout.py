"""The rules of the contributing page that the import contracts cannot state."""

import ast
import re
from pathlib import Path

import variates as vt
from variates.distributions.core.part import Part

SOURCE = Path(vt.__file__).parent
TREES = {path: ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py")}
HOOKS = re.compile(r"_((log)?(pdf|pmf|cdf|sf)|ppf|isf|support|mean|var|std|skewness|kurtosis)")


def test_nothing_imports_the_package_inside_a_function():
    late = [
        f"{path.name}:{node.lineno}"
        for path, tree in TREES.items()
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("variates")
    ]
    assert not late


def test_composites_ask_their_parts_only_what_the_interface_has():
    nodes = [
        (path, node)
        for path, tree in TREES.items()
        if "composite" in path.parts
        for node in ast.walk(tree)
    ]
    kinds = vt.ContinuousDistribution, vt.DiscreteDistribution, vt.Poisson, vt.Gamma, vt.Categorical
    outside = {name for kind in kinds for name in dir(kind) if re.match("_[a-z]", name)}
    # These are a composite's own names too, or are asked only of a named family.
    outside -= {"_store", "_masses", "_mass_ratio", "_parameters", "_with"}
    outside -= {name for name in dir(Part) if not HOOKS.fullmatch(name)}
    itself = re.compile(r"self|d|super\(\)|[A-Z]\w+")  # `d` is `self` in a method table.
    trespasses = [
        f"{path.name}:{node.lineno} {node.attr}"
        for path, node in nodes
        if isinstance(node, ast.Attribute)
        and node.attr in outside
        and not itself.fullmatch(ast.unparse(node.value))
    ]
    assert not trespasses
