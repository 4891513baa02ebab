"""Turns paths, dicts, tables and keywords into the files and options that the library reads."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeAlias

from ._errors import InputError
from ._results import Result


class Table(Protocol):
    """A pandas or Polars data frame."""

    @property
    def columns(self) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Table | Result
File: TypeAlias = tuple[str, bytes | None]
Reading: TypeAlias = tuple[File, list[tuple[str, str]], list[tuple[str, File]]]

_FILES = ("settings", "item_list", "stock", "packs", "containers")


def _plain(value: Any) -> Any:
    """What JSON can hold of an array, a range, a decimal or a NumPy number."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, Iterable) else float(value)


def _json(value: Any, name: str) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None


def _csv(table: Any) -> str | None:
    if hasattr(table, "collect") and hasattr(table, "sink_csv"):
        table = table.collect()
    if hasattr(table, "write_csv"):
        return str(table.write_csv())
    if hasattr(table, "to_csv"):
        # An index of bare row numbers says nothing. Any other names the stores or the sizes.
        return str(table.to_csv(index=any(table.index.names) or table.index.dtype.kind not in "iu"))
    return None


def file_of(source: Any, name: str) -> File:
    """`name` is what messages call something that has no path."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source), None
    if isinstance(source, Result):
        return f"{name}.json", source.render("json")
    if isinstance(source, Mapping):
        return f"{name}.json", _json(source, name).encode()
    if (text := _csv(source)) is not None:
        return f"{name}.csv", text.encode(errors="replace")
    raise InputError(f"{name}: expected a path, a dict, or a pandas or Polars table, not {type(source).__name__}")


def names(value: str | Iterable[str]) -> list[str]:
    """A list, or text with commas between."""
    return value.split(",") if isinstance(value, str) else [str(name) for name in value]


def reading_of(source: Any, keywords: Mapping[str, Any], name: str = "source") -> Reading:
    file, options, files = file_of(source, name), list[tuple[str, str]](), list[tuple[str, File]]()
    if file[1] is not None and file[0].endswith(".csv"):
        options.append(("decimal", "point"))
    for keyword, value in keywords.items():
        if value is None:
            continue
        if keyword in ("packs", "containers") and isinstance(value, list):
            files.append((keyword, file_of({keyword: value}, keyword)))
        elif keyword in _FILES:
            files.append((keyword, file_of(value, keyword)))
        elif keyword in ("style", "size_column") and isinstance(value, list | tuple):
            options.append((keyword, ",".join(names(value))))
        else:
            options.append((keyword, value if isinstance(value, str) else _json(value, keyword)))
    return file, options, files


def number(name: str, value: Any, most: float, whole: bool = True) -> Any:
    """Refuses, by name, what is not a number from 0 to `most`. None stays None."""
    try:
        if value is None or (0 <= value <= most and (not whole or value == int(value))):
            return value if value is None else (int if whole else float)(value)
    except TypeError:
        pass
    raise InputError(f"{name}: expected a {'whole ' if whole else ''}number from 0 to {most:,.0f}, not {value!r}")


def take_limits(keywords: dict[str, Any]) -> dict[str, Any]:
    """Takes the keywords that bound and seed a run out of the others."""
    most = {"time_limit": 10**9, "work_limit": 2**63, "threads": 1024, "seed": 2**64 - 1, "memory_limit": 2**32 - 1}
    limits = {name: number(name, keywords.pop(name, None), most[name], name != "time_limit") for name in most}
    return limits | {"seed": limits["seed"] or 0}
