"""An engine's only view of the race."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from . import _native
from ._allocator import Allocator, Candidate, Packs
from ._errors import InvalidPlanError
from ._inputs import to_json, whole
from ._instance import Instance
from ._results import Plan


class Context:
    """Through this an engine offers plans, reads the best plan and learns when to stop.

    The engine hands its core to the other engines inside these calls and an `Allocator`'s, so it should make one
    every few milliseconds. Once the race is over, all but `is_over` raise `Stopped`.
    """

    def __init__(self, lane: _native.Lane, instance: Instance):
        self._lane = lane
        self._instance = instance
        self._least_allocated_cost = math.inf
        self._best_seen: Candidate | None = None

    @property
    def is_over(self) -> bool:
        """Whether the race has ended."""
        return self._lane.is_over()

    @property
    def limit_used(self) -> float:
        """The part of the race's limit on time or work that has been used, from 0 to 1."""
        return self._lane.figures()["limit_used"]

    @property
    def bound(self) -> float:
        """The tightest bound that has been proven."""
        return self._lane.figures()["bound"]

    @property
    def best(self) -> Candidate | None:
        """The best plan of the race so far. An independent race shows only this engine's own."""
        objective = self._lane.figures()["best_objective"]
        is_seen = self._best_seen is not None and self._best_seen.objective == objective
        if not is_seen and (found := self._lane.best()):
            self._best_seen = Candidate(*found)
        return self._best_seen

    def spend(self, work: int) -> None:
        """Reports work done in Python, in units of roughly a microsecond. A work limit counts it."""
        self._lane.spend(whole("work", work, 2**63))

    def offer(
        self, packs: Packs | Mapping[str, Any] | Plan | None = None, allocation: Packs | None = None, **fields: Any
    ) -> float:
        """Has a plan checked and recorded, and returns its objective.

        The plan is its fields, as keywords or as one dict, `Candidate` or `Plan`. Packs without an `allocation` are
        allocated as by `Allocator.plan`; if that finds no plan, nothing is recorded and the objective is infinity.
        A season's styles may leave out their allocations too, which takes a short search.
        A plan that breaks a rule raises `InvalidPlanError`.
        """
        if isinstance(packs, Candidate) and allocation is None and not fields:
            return self._offer_json(packs._json)
        plan = _fields_of(packs) | fields
        if allocation is not None:
            plan["allocation"] = allocation
        if self._instance.problem == "prepack" and "packs" in plan and plan.get("allocation") is None:
            if plan.get("loose") is not None:
                raise InvalidPlanError("`loose` needs an `allocation`; with packs alone, both are worked out")
            return self._offer_packs(plan["packs"])
        return self._offer_json(to_json(plan, "plan"))

    def _offer_packs(self, packs: Packs) -> float:
        # Spelling a plan out takes longer than pricing it, so that waits for an improvement. An iterator can be read
        # only once.
        if not isinstance(packs, Iterator):
            cost = self._allocator.cost(packs)
            if cost >= self._least_allocated_cost:
                return cost
        plan = self._allocator.plan(packs)
        if plan is None:
            return math.inf
        self._least_allocated_cost = min(self._least_allocated_cost, plan.objective)
        return self._offer_json(plan._json)

    def _offer_json(self, plan_json: str) -> float:
        objective = self._lane.offer(plan_json)
        return math.inf if objective is None else objective

    @cached_property
    def _allocator(self) -> Allocator:
        return Allocator(self._instance)


def _fields_of(plan: Packs | Mapping[str, Any] | Plan | None) -> dict[str, Any]:
    if plan is None:
        return {}
    if isinstance(plan, Plan):
        return plan.to_dict()
    return dict(plan) if isinstance(plan, Mapping) else {"packs": plan}
