"""What a bench's runs add up to."""

import json
import os
from functools import cached_property
from typing import Any

from . import _native
from ._errors import InputError
from ._results import framed, rows_of


class Analysis:
    """The tables, plots and statistical tests of a bench. Printing it shows the tables, and a notebook shows all."""

    notes: list[str]
    """What was left out or assumed in reading the instances."""

    def __init__(self, native: _native.Analysis, notes: list[str]):
        self._native = native
        self.notes = notes

    @cached_property
    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """The rows of each table, and of the numbers behind each plot, by name."""
        return {name: rows_of(table) for name, table in json.loads(self._native.tables())}

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of one of the `tables`. pandas and Polars both take such a list."""
        if name not in self.tables:
            raise InputError(f"there is no table `{name}`; choose among {', '.join(self.tables)}")
        return self.tables[name]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the analysis in the format of the extension: .md, .csv, .xlsx, .tex or .html."""
        self._native.save(os.fspath(path))

    def save_latex(self, folder: str | os.PathLike[str]) -> None:
        """Writes each table and figure into the folder, as a file for LaTeX to input."""
        self._native.export_latex(os.fspath(folder))

    def save_aslib(self, folder: str | os.PathLike[str]) -> None:
        """Writes ASlib scenarios of quality and of runtime into the folder."""
        self._native.export_aslib(os.fspath(folder))

    def __repr__(self) -> str:
        return self._native.text()

    def _repr_html_(self) -> str:
        return framed(self._native.html())
