"""Writes a pandas or Polars table as the CSV of a sheet that a planner would have made. It imports neither."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from . import _native
from ._errors import InputError

# Beyond this a floating-point number is not exactly a whole one.
_LARGEST_WHOLE = 2**53
_AGGREGATES = {"sum", "mean", "median", "min", "max", "count", "size", "std", "first", "last", "nunique", "len"}


def csv_of(table: Any, names_stores: bool = False, index_name: str | None = None) -> bytes | None:
    """None if it is no table. `names_stores` says that a keyword names its column of stores.

    `index_name` is what an index without a name holds, if the table has no such column.
    """
    if hasattr(table, "collect") and hasattr(table, "sink_csv"):
        table = table.collect()
    if hasattr(table, "write_csv"):
        text = _of_polars(table)
    elif hasattr(table, "to_csv"):
        if index_name and list(table.index.names) == [None]:
            has_column = table.ndim > 1 and index_name in (str(header).lower() for header in table.columns)
            counts_rows = has_column or list(table.index) == list(range(len(table)))
            table = table.reset_index(drop=True) if counts_rows else table.rename_axis(index_name)
        text = _of_pandas(table.to_frame(table.name or "units") if table.ndim == 1 else table, names_stores)
    else:
        return None
    # The mark declares the encoding, whatever the keywords say of other files.
    return codecs.BOM_UTF8 + text.encode(errors="replace")


def csv_of_rows(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return codecs.BOM_UTF8 + text.getvalue().encode(errors="replace")


def leaves_decimal_in_doubt(contents: bytes) -> bool:
    """Whether it may have a cell such as 1.500 or "1,500"."""
    return re.search(rb'\d\.\d{3}\b|\d,\d{3}"', contents) is not None


def _of_polars(table: Any) -> str:
    columns = []
    for column in table.get_columns():
        if column.dtype.is_float():
            column = column.fill_nan(None)
            is_whole = ((column == column.round(0)) & (column.abs() < _LARGEST_WHOLE)).all()
            column = column.cast(int) if is_whole else column
        columns.append(column)
    return str(type(table)(columns).write_csv())


def _label(value: Any) -> Any:
    """A store's or a size's number is the same name with or without a decimal point."""
    if isinstance(value, float):
        return "" if value != value else int(value) if value.is_integer() else value
    return value


def _tidy(column: Any) -> Any:
    if column.dtype.kind == "f":
        known = column.dropna()
        return column.astype("Int64") if ((known == known.round()) & (known.abs() < _LARGEST_WHOLE)).all() else column
    if column.dtype.kind == "O" and column.dtype.name in ("object", "category"):
        return column.astype(object).map(lambda value: str(_label(value)), na_action="ignore")
    return column


def _of_pandas(table: Any, names_stores: bool) -> str:
    margin = _margin(table)
    headers = _headers(table.columns, margin)
    names = ["" if name is None else str(name) for name in table.index.names]
    labels = [table.index.get_level_values(level).to_series(index=range(len(table))) for level in range(len(names))]
    if margin is not None and labels[0].iloc[-1] == margin:
        labels[0] = labels[0].astype(object).where(labels[0].index < len(table) - 1, "Total")
    if names == [""] and table.index.dtype.kind in "iu":
        names = _header_of_numbers(table, headers[-1], names_stores)
        labels = labels[: len(names)]
    columns = labels + [table.iloc[:, place].reset_index(drop=True) for place in range(table.shape[1])]
    text = io.StringIO()
    csv.writer(text).writerows([*([""] * len(names) + row for row in headers[:-1]), names + headers[-1]])
    type(table)(dict(enumerate(map(_tidy, columns)))).to_csv(text, header=False, index=False, lineterminator="\r\n")
    return text.getvalue()


def _margin(table: Any) -> str | None:
    """What `pivot_table` called its last row and column of totals or means, if it made them."""
    if table.empty:
        return None
    row, column = (labels[-1] if labels.nlevels > 1 else (labels[-1],) for labels in (table.index, table.columns))
    if not isinstance(row[0], str) or len(table) == 1:
        return None
    is_margin = row[0] == "All" or (row[0] in column and not any(row[1:]) and _ends_in_aggregate(table))
    return row[0] if is_margin else None


def _ends_in_aggregate(table: Any) -> bool:
    """Whether the last row holds the others' sums, or their means, so that it is no store with an item's name."""
    numbers = table.select_dtypes("number").iloc[:, :-1]
    others, last = numbers.iloc[:-1], numbers.iloc[-1]
    return any(((made - last).abs().fillna(0) < 1e-6).all() for made in (others.sum(), others.mean()))


def _headers(columns: Any, margin: str | None) -> list[list[str]]:
    """A row of sizes, below a row of colours or measures if the columns have several levels."""
    levels = [[str(_label(value)) for value in columns.get_level_values(level)] for level in range(columns.nlevels)]
    named = list(zip(columns.names, levels, strict=True))
    for name, row in named[:-1]:
        if name is None and len(set(row)) > 1 and set(row) <= _AGGREGATES:
            raise InputError(f"the table has several aggregates; choose one, as in table[{row[0]!r}]")
    # `pivot_table(values=[...])` adds a level that only repeats the name of the values.
    named = [(name, row) for name, row in named[:-1] if name is not None or len(set(row)) > 1] + named[-1:]
    named.sort(key=lambda level: "size" in str(level[0]).lower())
    cells = []
    for parts in zip(*(row for _, row in named), strict=True):
        filled = ["Total"] if margin in parts else [part for part in parts if part] or [""]
        cells.append((" ".join(filled[:-1]), filled[-1]))
    above, below = [cell[0] for cell in cells], [cell[1] for cell in cells]
    return [above, below] if any(above) else [below]


def _header_of_numbers(table: Any, headers: list[str], names_stores: bool) -> list[str]:
    """For an index of numbers that has no name: none if it only counts the rows, and else what it is."""
    index = table.index
    if names_stores or (index.is_unique and index.min() == 0 and index.max() == len(index) - 1):
        return []
    if _native.names_stores(("headers.csv", csv_of_rows([[*headers, "S"]]))):
        return []
    # Beside columns of names, it may be what a filter left of the row numbers. The reader notes that it is left out.
    names = table.select_dtypes(exclude="number")
    has_names = names.shape[1] > 0
    if has_names and table.shape[1] - names.shape[1] > 1 and names.duplicated().any():
        # A row of sizes has nothing else to tell it from the others.
        return ["store"]
    return ["index" if has_names and (index.is_unique or index.min() == 0) else "store"]
