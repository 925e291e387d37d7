"""The form in which a source's state is stored, and the checks on one that comes back.

A state is a flat dictionary with its `kind` and a format `version`. A whole number that may
pass 2**53 is written as a decimal string, since many JSON parsers read numbers as doubles.
"""

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

from variates.inputs.numbers import describe, is_number, whole_number

State: TypeAlias = dict[str, Any]

VERSION = 1


def stamped(kind: str, fields: State) -> State:
    """A complete state."""
    return {"kind": kind, "version": VERSION, **fields}


def fields_of(state: object, kind: str, names: Collection[str]) -> State:
    """The fields of a state that is of this kind and has just these names."""
    if not isinstance(state, Mapping):
        raise TypeError(f"state must be a dictionary from a source's state, got {describe(state)}")
    if not isinstance(state.get("kind"), str) or state["kind"] != kind:
        raise ValueError(f"state must be of kind {kind!r}, got {describe(state.get('kind'))}")
    version = state.get("version")
    if isinstance(version, bool) or not is_number(version) or version != VERSION:
        raise ValueError(
            f"state must have format version {VERSION}, got {describe(version)}; "
            "it is damaged or comes from a later release"
        )
    fields = {name: value for name, value in state.items() if name not in ("kind", "version")}
    if set(fields) != set(names):
        raise ValueError(f"state must have the fields {list(names)}, got {describe(list(fields))}")
    return fields


def damaged(name: str, expected: str, value: object) -> ValueError:
    """The error for a field that is not what it should be."""
    return ValueError(f"state is damaged: {name!r} must be {expected}, got {describe(value)}")


def read_long(fields: State, name: str, end: int | None = None) -> int:
    """A whole number below `end`, from its decimal string."""
    text = fields[name]
    if not (isinstance(text, str) and text.isascii() and text.isdigit() and len(text) <= 4000):
        raise damaged(name, "a string of digits", text)
    if end is not None and int(text) >= end:
        raise damaged(name, f"below {end}", text)
    return int(text)


def read_int(fields: State, name: str, end: int, low: int = 0) -> int:
    """A whole number from `low` and below `end`."""
    value = fields[name]
    if isinstance(value, bool) or not is_number(value):
        raise damaged(name, "a whole number", value)
    return whole_number(f"state[{name!r}]", value, low, end - 1)


def read_words(fields: State, name: str, length: int) -> list[int]:
    """A list of 32-bit words."""
    words = fields[name]
    if not isinstance(words, list | tuple) or len(words) != length:
        raise damaged(name, f"a list of {length} whole numbers", words)
    return [read_int({name: word}, name, 2**32) for word in words]
