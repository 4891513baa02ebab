"""Turns paths, dicts, tables and keywords into the files and options that the library reads."""

import datetime
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeAlias

from . import _native
from ._errors import InputError
from ._frames import csv_of, csv_of_rows, leaves_decimal_in_doubt
from ._results import Result


class Table(Protocol):
    """A pandas or Polars data frame."""

    @property
    def columns(self) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Table | Result
File: TypeAlias = tuple[str, bytes | None]
Given: TypeAlias = tuple[list[tuple[str, str]], list[tuple[str, File]]]


def _plain(value: Any) -> Any:
    """What JSON can hold of an array, a range, a decimal or a NumPy number."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, Iterable) else float(value)


def _json(value: Any, name: str) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None


def file_of(source: Any, name: str, names_stores: bool = False) -> File:
    """`name` is what messages call something that has no path."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source), None
    if isinstance(source, Result):
        return f"{name}.json", source.render("json")
    if isinstance(source, Mapping) and name == "totals":
        return "totals.csv", csv_of_rows([("style", "total"), *source.items()])
    if isinstance(source, Mapping):
        return f"{name}.json", _json(source, name).encode()
    if (contents := csv_of(source, names_stores, "style" if name == "styles" else None)) is not None:
        return f"{name}.csv", contents
    raise InputError(f"{name}: expected a path, a dict, or a pandas or Polars table, not {type(source).__name__}")


def _text(value: Any, option: Mapping[str, Any]) -> str:
    """The value as its flag would take it."""
    kind = option["kind"]["type"]
    if isinstance(value, str | datetime.date):
        return str(value)
    if kind == "list" and isinstance(value, Mapping):
        value = [f"{key}={entry}" for key, entry in value.items()]
    elif kind == "text" and isinstance(value, Iterable):
        return ",".join(map(str, value))
    elif kind == "switch" and value in (0, 1):
        value = bool(value)
    return _json(value, option["name"])


def _flattened(keywords: Mapping[str, Any]) -> Iterable[tuple[str, Any]]:
    """`read` has other files' options, as `{"stock.sheet": "Counts"}` or as `{"stock": {"sheet": "Counts"}}`."""
    yield from ((keyword, value) for keyword, value in keywords.items() if keyword != "read")
    read = keywords.get("read") or {}
    if not isinstance(read, Mapping):
        raise InputError('read: expected a dict, such as {"stock.sheet": "Counts"}')
    for file, value in read.items():
        is_nested = isinstance(value, Mapping)
        yield from ((f"{file}.{name}", own) for name, own in value.items()) if is_nested else [(file, value)]


def given(job: str, keywords: Mapping[str, Any], source: Any = None, name: str = "source") -> Given:
    """The options and files for a job. `name` is what messages call a `source` that has no path."""
    texts, sources = dict[str, str](), {"demand": source} if job != "batch" else {}
    for keyword, value in _flattened(keywords):
        if value is None or (isinstance(value, tuple) and not value):
            continue
        fields, is_taken = _native.option(keyword, job)
        option = json.loads(fields)
        # Reading may be given all that `race` was, to see what it planned.
        if job == "read" and not is_taken and _native.option(keyword, "plan")[1]:
            continue
        if not is_taken or option["name"] == "demand":
            raise InputError(f"{keyword}: this job has no use for it")
        if option["kind"]["type"] != "file":
            texts[option["name"]] = _text(value, option)
        else:
            sources[option["name"]] = {keyword: value} if isinstance(value, list) else value
    files = []
    # A settings file goes under all else, so it comes last.
    for role in sorted(sources, key=lambda role: role == "settings"):
        prefix = "" if role == "demand" else f"{role}."
        file = file_of(sources[role], name if role == "demand" else role, f"{prefix}store_column" in texts)
        files.append((role, file))
        is_table = file[0].endswith(".csv") and role not in ("settings", "baseline", "keep")
        if is_table and file[1] is not None and leaves_decimal_in_doubt(file[1]):
            texts.setdefault(f"{prefix}decimal", "point")
    # A limit on overstock for all items replaces those that `items` and `stores` give.
    return sorted(texts.items(), key=lambda option: option[0] == "overstock_limit"), files


def whole(name: str, value: Any, most: int) -> Any:
    """Refuses, by name, what is not a whole number from 0 to `most`. None stays None."""
    try:
        if value is None or (0 <= value <= most and value == int(value)):
            return value if value is None else int(value)
    except TypeError:
        pass
    raise InputError(f"{name}: expected a whole number from 0 to {most:,}, not {value!r}")
