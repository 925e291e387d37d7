"""A repr, shortened to serve as a title."""

import re

_DECIMAL = re.compile(r"(?<![\w.'\"])\d+\.\d+(?:e[-+]\d+)?(?![\w.'\"])")


def title_of(distribution: object, width: int = 80) -> str:
    """The distribution on one short line: rounded, with its inner brackets emptied as needed."""
    if type(distribution).__repr__ is object.__repr__:
        return type(distribution).__name__
    text = _rounded(" ".join(repr(distribution).split()))
    titles = (_emptied(text, depth) for depth in (len(text), 4, 3, 2, 1, 0))
    return next((title for title in titles if len(title) <= width), text[: width - 3] + "...")


def _rounded(text: str) -> str:
    """Decimals to four digits, or as many as keep them apart from each other and from 1."""
    numbers = {1.0, *map(float, _DECIMAL.findall(text))}
    digits = next(n for n in range(4, 18) if len({f"{x:.{n}g}" for x in numbers}) == len(numbers))

    def shortened(match: re.Match[str]) -> str:
        x = float(match[0])
        short = f"{x:.0f}" if 10**digits <= x < 1e9 else f"{x:.{digits}g}"
        return match[0] if float(short) == x and len(match[0]) < 9 else short

    return _DECIMAL.sub(shortened, text)


def _emptied(text: str, deepest: int) -> str:
    kept, depth = [], 0
    for character in text:
        depth -= character in ")]"
        if depth <= deepest:
            kept.append(character + "..." * (depth == deepest and character in "(["))
        depth += character in "(["
    return "".join(kept)
