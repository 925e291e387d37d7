"""The one place where pandas is imported."""

import importlib
from collections.abc import Sequence
from typing import Any


def data_frame(rows: Sequence[tuple[object, ...]]) -> Any:
    """Named tuples as a pandas DataFrame."""
    try:
        pandas = importlib.import_module("pandas")
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: pip install pandas") from error
    return pandas.DataFrame(rows)
