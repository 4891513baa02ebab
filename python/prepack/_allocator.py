"""The shared evaluator, which prices packs."""

import json
import threading
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from . import _native
from ._inputs import Source, given
from ._instance import Instance
from ._notes import log_notes, notes_of

Packs: TypeAlias = Iterable[Iterable[float]]
"""For each pack type, its units of each item."""


class _ThisThread(threading.local):
    lane: _native.Lane | None = None
    """The lane of the engine that this thread runs, to which every allocator charges its work."""


this_thread = _ThisThread()


class Candidate(Mapping[str, Any]):
    """A valid plan without a race's figures. It reads like the dict of its JSON, whose fields are attributes too.

    It has its `objective`, and its family's own fields, such as `packs` and `allocation`.
    """

    def __init__(self, objective: float, fields_json: str):
        self.objective = objective
        self._json = fields_json

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return {"objective": self.objective, **json.loads(self._json)}

    def __getitem__(self, field: str) -> Any:
        return self._fields[field]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getattr__(self, field: str) -> Any:
        if field.startswith("_") or field not in self._fields:
            raise AttributeError(f"the plan has no `{field}`")
        return self._fields[field]

    def __repr__(self) -> str:
        return f"<prepack.Candidate, objective {self.objective}>"


class Allocator:
    """Allocates given packs to the stores of a pre-pack instance, with the code that the built-in engines use.

    `source` and the keywords are as in `race`. Make one and keep it, since later calls reuse its memory.

    Packs may be lists, tuples or a NumPy array. The instance's fixed packs are always there, listed or not, and a row
    of zeros stands for no pack. Too many packs, or one that breaks a rule, raise `InputError`.

    In an engine, its work counts toward the race's limits, and it raises `Stopped` once the race is over.
    """

    instance: Instance
    """The instance as it was read."""

    def __init__(self, source: Source, **keywords: Any):
        self.instance = source if isinstance(source, Instance) and not keywords else read(source, keywords)
        self._native = _native.Allocator(self.instance._native)

    def cost(self, packs: Packs) -> float:
        """The objective of `plan(packs)`, or infinity if there is no such plan."""
        return self._native.cost(packs, this_thread.lane)

    def plan(self, packs: Packs) -> Candidate | None:
        """A plan with these packs that keeps every rule, or None if none is found.

        Its `packs` are the fixed ones, and then those of the given ones that it ships. It is the cheapest such plan,
        unless pack types have a cost or a limit such as a budget ties the stores together. Then it is found by a
        heuristic, which always gives the same answer for the same packs.
        """
        found = self._native.plan(packs, this_thread.lane)
        return Candidate(*found) if found else None

    def relaxed_cost(self, packs: Packs) -> float:
        """The least cost without `pack_type_cost` and the limits that tie the stores together.

        It is quick under any rules, and always finite: each unit that a store must get and cannot adds a penalty.
        """
        return self._native.relaxed_cost(packs, this_thread.lane)

    def allows(self, pack: Iterable[float]) -> bool:
        """Whether a designed pack may have these contents, by `capacities`, `mix_groups` and the other rules."""
        return self._native.allows(pack)

    def __reduce__(self) -> tuple[Any, ...]:
        return Allocator, (self.instance,)


def read(source: Source, keywords: Mapping[str, Any]) -> Instance:
    """The instance that `race` would plan."""
    watch = _native.Watch()
    native = _native.read(given("read", keywords, source), watch)
    log_notes(watch)
    return Instance(native, notes_of(watch))
