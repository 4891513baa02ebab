"""A valid instance of any family, as an engine reads it."""

import html
import json
from functools import cached_property
from typing import Any

from . import _native
from ._errors import SitOut
from ._given import File, Given
from ._results import Result


class Instance(Result):
    """A valid instance of any family, which every job takes as its source.

    Each field of its JSON is an attribute, such as `items`, `stores`, `capacities` and `max_pack_types`, or a season's
    `styles`. `get` reads a field that may be absent.
    """

    _native: _native.Instance

    def __getattr__(self, field: str) -> Any:
        if field.startswith("_"):
            raise AttributeError(field)
        if field not in self._fields:
            raise AttributeError(f"this {self.problem} instance has no `{field}`, only {', '.join(self._fields)}")
        # Later reads find the attribute without this call.
        vars(self)[field] = self._fields[field]
        return self._fields[field]

    def __getitem__(self, field: str) -> Any:
        return self._fields[field]

    def __contains__(self, field: str) -> bool:
        return field in self._fields

    def get(self, field: str, default: Any = None) -> Any:
        return self._fields.get(field, default)

    @property
    def problem(self) -> str:
        """Its family: "prepack", "season", "suitcase" or "cargo"."""
        return self._native.problem()

    @property
    def maximises(self) -> bool:
        """Whether a higher objective is better, as a suitcase's value is."""
        return self.problem == "suitcase"

    @cached_property
    def demand(self) -> list[list[float]]:
        """For each store of a pre-pack instance, its demand for each item. Stock `on_hand` is not taken off."""
        return [store["demand"] for store in self.stores]

    @cached_property
    def free_pack_types(self) -> int:
        """The pack types that may be designed: `max_pack_types` less the fixed packs."""
        return int(self.max_pack_types) - len(self.get("fixed_packs", []))

    @cached_property
    def rules(self) -> list[str]:
        """The business rules that a pre-pack instance uses, or any style of a season, such as "supply"."""
        return self._native.rules()

    def require_only(self, *rules: str) -> None:
        """Makes the engine that calls it sit out, if the instance uses any rule but these."""
        for rule in self.rules:
            if rule not in rules:
                raise SitOut(f"its method has no {rule}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_json, (self.render("json"), self.notes)

    def __repr__(self) -> str:
        return f"<prepack.Instance {json.dumps(self.get('name'), ensure_ascii=False)}: {self}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def _from_json(contents: bytes, notes: list[str]) -> Instance:
    request = Given(texts=[], files=[("demand", File("instance.json", contents))])
    return Instance(_native.read(request, _native.Watch()), notes)
