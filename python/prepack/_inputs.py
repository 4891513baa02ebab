"""Turns paths, dicts, tables and keywords into the files and options that the library reads."""

import contextlib
import datetime
import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeAlias

from . import _native
from ._errors import InputError
from ._frames import csv_of, csv_of_rows, leaves_decimal_in_doubt
from ._given import File, Given
from ._results import Result


class Table(Protocol):
    """A pandas or Polars data frame."""

    @property
    def columns(self) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Table | Result

_RUN_LIMITS = ("time_limit", "work_limit", "gap", "stall")

# These jobs take the options for reading, and the ones that are listed here.
_BEYOND_READING = {"bench": _RUN_LIMITS, "recommend": (*_RUN_LIMITS, "threads", "seed", "memory_limit")}


def given(job: str, keywords: Mapping[str, Any], source: Any = None, name: str = "source") -> Given:
    """The options and files for a job. `name` is what messages call a `source` that has no path."""
    texts: dict[str, str] = {}
    # A batch and a bench take their sources apart from their options.
    sources = {} if job in ("batch", "bench") else {"demand": source}
    for keyword, value in _flattened(keywords):
        is_unset = value is None or (isinstance(value, tuple) and not value)
        option = None if is_unset else _option_for(keyword, job)
        if option is None:
            continue
        if option["kind"]["type"] != "file":
            texts[option["name"]] = _flag_text(value, option)
        elif isinstance(value, list):
            # A list of records, as of containers, becomes a JSON file that has just that field.
            sources[option["name"]] = {keyword: value}
        else:
            sources[option["name"]] = value

    files = []
    # A settings file goes under all else, so it comes last.
    for role in sorted(sources, key=lambda role: role == "settings"):
        prefix = "" if role == "demand" else f"{role}."
        file = file_of(sources[role], name if role == "demand" else role, f"{prefix}store_column" in texts)
        files.append((role, file))
        if _needs_decimal_mark(role, file):
            texts.setdefault(f"{prefix}decimal", "point")
    # A limit on overstock for all items replaces those that `items` and `stores` give, so it comes after them.
    order = sorted(texts, key=lambda option_name: option_name == "overstock_limit")
    return Given([(option_name, texts[option_name]) for option_name in order], files)


def file_of(source: Any, name: str, names_stores: bool = False) -> File:
    """A path, a result, a dict or a table as a file.

    `name` is what messages call a source without a path. `names_stores` says that a keyword names the column of stores.
    """
    if isinstance(source, str | os.PathLike):
        return File(os.fsdecode(source))
    if isinstance(source, Result):
        return File(f"{name}.json", source.render("json"))
    if isinstance(source, Mapping) and name == "totals":
        return File("totals.csv", csv_of_rows([("style", "total"), *source.items()]))
    if isinstance(source, Mapping):
        return File(f"{name}.json", to_json(source, name).encode())
    contents = csv_of(source, names_stores, index_name="style" if name == "styles" else None)
    if contents is None:
        raise InputError(f"{name}: expected a path, a dict, or a pandas or Polars table, not {type(source).__name__}")
    return File(f"{name}.csv", contents)


def whole(name: str, value: Any, most: int) -> Any:
    """The value as an int. Refuses, by name, what is not a whole number from 0 to `most`. None stays None."""
    if value is None:
        return None
    with contextlib.suppress(TypeError):
        if 0 <= value <= most and value == int(value):
            return int(value)
    raise InputError(f"{name}: expected a whole number from 0 to {most:,}, not {value!r}")


def seconds(name: str, value: Any) -> Any:
    """The value as a float. Refuses, by name, what is not a number. None stays None."""
    if value is not None and not isinstance(value, numbers.Real):
        raise InputError(f"{name}: expected seconds, not {value!r}")
    return None if value is None else float(value)


def _flattened(keywords: Mapping[str, Any]) -> Iterable[tuple[str, Any]]:
    """Each keyword with its value, with `read` spread into keywords such as `stock.sheet`.

    `read` may be `{"stock.sheet": "Counts"}` or `{"stock": {"sheet": "Counts"}}`.
    """
    for keyword, value in keywords.items():
        if keyword != "read":
            yield keyword, value
    read = keywords.get("read") or {}
    if not isinstance(read, Mapping):
        raise InputError('read: expected a dict, such as {"stock.sheet": "Counts"}')
    for key, value in read.items():
        if isinstance(value, Mapping):
            for option_name, option_value in value.items():
                yield f"{key}.{option_name}", option_value
        else:
            yield key, value


def _option_for(keyword: str, job: str) -> Mapping[str, Any] | None:
    """The keyword's entry in the table of options, or None if the job ignores it. Any other keyword is refused."""
    option_json, is_taken = _native.option(keyword, "read" if job in _BEYOND_READING else job)
    is_taken = is_taken or keyword in _BEYOND_READING.get(job, ())
    if job == "read" and not is_taken:
        # Reading may be given all that `race` was, to see what it planned.
        _, is_taken_by_race = _native.option(keyword, "plan")
        if is_taken_by_race:
            return None
    option: Mapping[str, Any] = json.loads(option_json)
    if not is_taken or option["name"] == "demand":
        raise InputError(f"{keyword}: this job has no use for it")
    return option


def _needs_decimal_mark(role: str, file: File) -> bool:
    """Whether the file was written here from a table, and the reader could doubt that its decimal mark is a point."""
    is_sheet = file.path.endswith(".csv") and role not in ("settings", "baseline", "keep")
    return is_sheet and file.contents is not None and leaves_decimal_in_doubt(file.contents)


def _flag_text(value: Any, option: Mapping[str, Any]) -> str:
    """A keyword's value as the option's flag would take it."""
    kind = option["kind"]["type"]
    if isinstance(value, str | datetime.date):
        return str(value)
    if kind == "text" and isinstance(value, Iterable):
        return ",".join(map(str, value))
    if kind == "list" and isinstance(value, Mapping):
        value = [f"{key}={word_of(value_of_key)}" for key, value_of_key in value.items()]
    elif kind == "switch" and value in (0, 1):
        value = bool(value)
    return to_json(value, option["name"])


def word_of(value: Any) -> str:
    """A single value as the command line spells it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def to_json(value: Any, name: str) -> str:
    """`name` is what the error calls a value that JSON cannot hold."""
    try:
        return json.dumps(value, default=_as_builtin, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None


def _as_builtin(value: Any) -> Any:
    """An array, a path, a mapping, a range, a decimal or a NumPy number, as a type that JSON can hold."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, Iterable) else float(value)
