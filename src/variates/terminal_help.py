"""What `help()` shows: plain docstrings and short signatures, for a terminal of 80 columns.

The source has LaTeX, Markdown tables and type annotations, for the site and for type checkers.
Both read it from the files, so they never see what is set here.
"""

import inspect
import re
import sys
from collections.abc import Collection, Iterable
from types import FrameType, FunctionType
from typing import cast

_WIDTH = 72  # help() indents a method's text by 8.

_FORMULA = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$", re.DOTALL)
_COMMAND = re.compile(r"\\([a-zA-Z]+|.)(?:(?<=lvert) )?")  # A bar and a space would end a cell.
_OPERAND = re.compile(r"[\d.]+|[A-Za-z][\w!^]*(\([^()]*\))?|\([^()]*\)")
_CELL_BORDER = re.compile(r" ?(?<= )\| ")
_ENTRY_START = re.compile(r"\n(?=    [*\w]+: )")
# Any other command stands for its own name, as in \alpha and \log.
_SYMBOLS = {
    **dict.fromkeys(("left", "right", "big", "Big", "text"), ""),
    **dict.fromkeys(("dots", "cdots", "ldots"), "..."),
    **dict.fromkeys((",", ";", "qquad"), " "),
    **dict.fromkeys(("lvert", "rvert"), "|"),
    "le": "<=",
    "ge": ">=",
    "ne": "!=",
    "approx": "~",
    "sim": "~",
    "pm": "+/-",
    "times": "*",
    "lfloor": "floor(",
    "rfloor": ")",
    "leftarrow": "<-",
    "bmod": "mod",
    "top": "T",
    "int": "integral",
}
_WITH_ARGUMENTS = {"frac": "{} / {}", "binom": "C({}, {})", "sqrt": "sqrt({})"}


def install(items: Iterable[object], public: Collection[str]) -> None:
    """Rewrite these classes and functions, and all the methods that they inherit from ours."""
    holders = {base for item in items for base in getattr(item, "__mro__", [item])}
    for holder in filter(_is_ours, holders):
        _rewrite(holder)
        private = getattr(holder, "__name__", "") not in public
        for name, member in vars(holder).items() if isinstance(holder, type) else ():
            if name.endswith("__") or not name.startswith("_"):
                function = getattr(member, "__func__", member)
                if isinstance(function, FunctionType | property):
                    _rewrite(function)
                if private and isinstance(function, FunctionType) and _is_ours(function):
                    _drop_class_name(function)
                elif isinstance(function, FunctionType) and function.__name__.startswith("slots_"):
                    _claim(function, cast(type, holder), name)


def names_to_list(names: Iterable[str]) -> list[str]:
    """The package's `dir()`. `help()` gets none, as it would print each class in full."""
    frame: FrameType | None = sys._getframe()
    while frame:
        if frame.f_code.co_name == "docmodule":
            return []
        frame = frame.f_back
    return list(names)


def plain_text(docstring: str) -> str:
    """A docstring with its formulas spelt out, its tables as lists, and its examples untouched."""
    text, heading, examples = inspect.cleandoc(docstring).partition("\n\nExamples:\n")
    paragraphs = _FORMULA.sub(_formula, text).split("\n\n")
    return "\n\n".join(map(_paragraph, paragraphs)) + heading + examples


def _is_ours(item: object) -> bool:
    return getattr(item, "__module__", "").startswith("variates.")


def _drop_class_name(method: FunctionType) -> None:
    """Python's own errors for a bad call would name the private class."""
    method.__qualname__ = inspect.unwrap(method).__qualname__ = method.__name__
    vars(sys.modules[method.__module__]).setdefault(method.__name__, method)  # For pickle.


def _claim(method: FunctionType, holder: type, name: str) -> None:
    """From Python 3.13, `help()` would say where in attrs the method was made."""
    method.__name__, method.__qualname__ = name, f"{holder.__qualname__}.{name}"
    method.__module__ = holder.__module__


def _rewrite(item: object) -> None:
    if item.__doc__ and (len(item.__doc__) > _WIDTH or "$" in item.__doc__):
        item.__doc__ = plain_text(item.__doc__)
    if isinstance(item, FunctionType) and _is_ours(item):
        vars(item)["__signature__"] = _untyped(inspect.signature(item))


class _Signature(inspect.Signature):
    """A signature that goes on to further lines when it is long."""

    def __str__(self) -> str:
        return _wrap(super().__str__(), 0, 8)


def _untyped(signature: inspect.Signature) -> inspect.Signature:
    """Type aliases would expand to long unions. `**unknown` is only taken to be refused."""
    shown = (p for p in signature.parameters.values() if p.name != "unknown")
    return _Signature([p.replace(annotation=p.empty) for p in shown])


def _paragraph(text: str) -> str:
    if text.startswith("|"):
        return _table(text)
    if re.match(r"\w+:\n", text):
        heading, *entries = _ENTRY_START.split(text)
        if not entries:  # A section of prose, such as Returns.
            heading, prose = text.split("\n", 1)
            return f"{heading}\n{_wrap(prose, 4, 4)}"
        return "\n".join([heading, *(_wrap(entry, 4, 8) for entry in entries)])
    indent = len(text) - len(text.lstrip(" "))
    return _wrap(text, indent, indent)


def _table(text: str) -> str:
    """Each row as an entry: its first cell, its second, and the others under their headings."""
    heading, _, *body = text.splitlines()
    header, *rows = (_CELL_BORDER.split(line.strip("| ")) for line in (heading, *body))
    lines = [f"{header[0]}s:"]
    for name, first, *others in rows:
        notes = [f"{key}: {cell}." for key, cell in zip(header[2:], others, strict=False) if cell]
        lines.append(_wrap(f"{name}: {first}.", 4, 8))
        lines += [_wrap(" ".join(notes), 8, 8)] if notes else []
    return "\n".join(lines)


def _wrap(text: str, first: int, later: int) -> str:
    """As `textwrap.fill` with two indents, but several times quicker, as this runs on import."""
    lines = re.findall(rf"\S.{{0,{_WIDTH - later - 1}}}(?= |$)|\S+", " ".join(text.split()))
    return " " * first + ("\n" + " " * later).join(lines)


def _formula(match: re.Match[str]) -> str:
    latex = (match[1] or match[2]).replace(r"\frac12", r"\frac{1}{2}")
    text = " ".join(_spelt(re.sub(r"\}\s+\{", "}{", latex)).split())
    return "    " * bool(match[1]) + text.replace("( ", "(").replace(" )", ")")


def _spelt(latex: str) -> str:
    """LaTeX as it would be typed in a program."""
    text = ""
    while latex:
        if latex[0] == "{":
            group, latex = _argument(latex)
            text += _bracketed(group)
        elif command := _COMMAND.match(latex):
            name, latex = command[1], latex[command.end() :]
            word = _SYMBOLS.get(name, name)
            if name == "text":
                word, latex = _argument(latex)
            elif name in _WITH_ARGUMENTS:
                arguments = []
                for _ in range(_WITH_ARGUMENTS[name].count("{}")):
                    argument, latex = _argument(latex)
                    arguments.append(_bracketed(argument) if name == "frac" else argument)
                word = _WITH_ARGUMENTS[name].format(*arguments)
                if name == "frac" and re.match(r"\s*(\\,|\\(?!right|qquad)[a-zA-Z]|[\w(])", latex):
                    word = f"({word})"  # Something multiplies it.
            text += " " * (text[-1:].isalnum() and word[:1].isalpha()) + word
        else:
            text, latex = text + latex[0], latex[1:]
    return text


def _argument(latex: str) -> tuple[str, str]:
    """The group in braces that starts the text, spelt out, and what follows it."""
    depth = 0
    for end, character in enumerate(latex, 1):
        depth += (character == "{") - (character == "}")
        if not depth:
            return _spelt(latex[1 : end - 1] if end > 1 else character).strip(), latex[end:]
    return "", ""


def _bracketed(text: str) -> str:
    return text if _OPERAND.fullmatch(text) else f"({text})"
