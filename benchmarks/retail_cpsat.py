#!/usr/bin/env python3
"""A peer for the pre-pack problem: CP-SAT on the bilinear model of docs/problem.md.

Usage: retail_cpsat.py INSTANCE.json SECONDS [SEED]. It prints a plan that `prepack check` can read.

It takes whole numbers and the items' limits on overstock and understock, and refuses any other rule. It gets the help
that our exact engines get: equal stores are merged, each store's total must be one that packs can add up to, and packs
are ordered.
"""

import argparse
import itertools
import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

KNOWN_FIELDS = {
    *["version", "name", "max_pack_types", "capacities", "understock_cost", "overstock_cost", "items", "stores"],
    *["items.name", "items.group", "items.overstock_limit", "items.understock_limit", "stores.name", "stores.demand"],
}
Demand = tuple[int, ...]


@dataclass
class Instance:
    types: int
    capacities: list[int]
    short_cost: int
    over_cost: int
    over_limits: list[int | None]
    short_limits: list[int | None]
    demands: list[Demand]

    def cost(self, packs: list[list[int]], allocation: list[list[int]]) -> int:
        total = 0
        for demand, copies in zip(self.demands, allocation, strict=True):
            for wanted, units in zip(demand, zip(*packs, strict=True), strict=True):
                got = sum(map(math.prod, zip(copies, units, strict=True)))
                total += self.short_cost * (wanted - got) if got < wanted else self.over_cost * (got - wanted)
        return total


def read(path: Path) -> Instance:
    file: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    fields = {*file, *(f"{table}.{field}" for table in ["items", "stores"] for row in file[table] for field in row)}
    if unknown := fields - KNOWN_FIELDS:
        sys.exit(f"{path}: this model has no {', '.join(sorted(unknown))}")
    limits = [item.get("overstock_limit") for item in file["items"]]
    short_limits = [item.get("understock_limit") for item in file["items"]]
    demands = [tuple(store["demand"]) for store in file["stores"]]
    costs = file["understock_cost"], file["overstock_cost"]
    if any(isinstance(number, float) for number in itertools.chain(costs, limits, short_limits, *demands)):
        sys.exit(f"{path}: this model has no decimals")
    return Instance(file["max_pack_types"], file["capacities"], *costs, limits, short_limits, demands)


class Formulation:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.model = instance, cp_model.CpModel()
        capacities = cp_model.Domain.from_values(instance.capacities)
        sizes = [self.model.new_int_var_from_domain(capacities, "") for _ in range(instance.types)]
        self.contents = [self.add_pack(size) for size in sizes]
        for smaller, larger in itertools.pairwise(sizes):
            self.model.add(smaller <= larger)
        self.copies: dict[Demand, list[Any]] = {}
        costs = {demand: self.add_store(demand) for demand in dict.fromkeys(instance.demands)}
        self.model.minimize(sum(costs[demand] for demand in instance.demands))

    def add_pack(self, size: Any) -> list[Any]:
        units = [self.model.new_int_var(0, max(self.instance.capacities), "") for _ in self.instance.over_limits]
        self.model.add(sum(units) == size)
        return units

    def add_store(self, demand: Demand) -> Any:
        """Adds a store's variables and constraints to the model, and returns the store's cost."""
        instance, model = self.instance, self.model
        # More copies than the largest demand cover nothing more, but CP-SAT finds better plans with some room.
        spare = sum(max(instance.capacities) if limit is None else limit for limit in instance.over_limits)
        most_copies = max(*demand, (sum(demand) + spare) // min(instance.capacities))
        copies = self.copies[demand] = [model.new_int_var(0, most_copies, "") for _ in self.contents]
        unlimited = instance.types * max(demand) * max(instance.capacities)
        shorts, overs = [], []
        for item, (wanted, limit) in enumerate(zip(demand, instance.over_limits, strict=True)):
            most_over = (unlimited if limit is None else limit) if wanted else 0
            most_short = instance.short_limits[item]
            shorts.append(model.new_int_var(0, wanted if most_short is None else min(wanted, most_short), ""))
            overs.append(model.new_int_var(0, most_over, ""))
            products = [model.new_int_var(0, wanted + most_over, "") for _ in copies]
            for product, count, pack in zip(products, copies, self.contents, strict=True):
                model.add_multiplication_equality(product, [count, pack[item]])
            model.add(sum(products) + shorts[-1] - overs[-1] == wanted)
        # A store gets a multiple of the capacities' common divisor. For 2, this is Hoskins et al.'s parity cut.
        divisor = math.gcd(*instance.capacities)
        if remainder := sum(demand) % divisor:
            model.add(sum(shorts) + sum(overs) >= min(remainder, divisor - remainder))
        return instance.short_cost * sum(shorts) + instance.over_cost * sum(overs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("seconds", type=float, help="for the solver; building the model is not counted")
    parser.add_argument("seed", type=int, nargs="?", default=1)
    arguments = parser.parse_args()
    instance, solver = read(arguments.instance), cp_model.CpSolver()
    formulation = Formulation(instance)

    solver.parameters.max_time_in_seconds, solver.parameters.random_seed = arguments.seconds, arguments.seed
    solver.parameters.num_workers = 8  # CP-SAT's full portfolio, however many cores there are
    status = {cp_model.OPTIMAL: "optimal", cp_model.FEASIBLE: "feasible"}.get(solver.solve(formulation.model))
    if status is None:
        sys.exit(3)
    packs = [list(map(solver.value, pack)) for pack in formulation.contents]
    allocation = [list(map(solver.value, formulation.copies[demand])) for demand in instance.demands]
    # Short of the optimum, the model may count a unit as both short and over.
    summary = {"status": status, "objective": instance.cost(packs, allocation), "seconds": solver.wall_time}
    print(
        json.dumps({**summary, "bound": round(solver.best_objective_bound), "packs": packs, "allocation": allocation})
    )


if __name__ == "__main__":
    main()
