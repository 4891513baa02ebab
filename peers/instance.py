"""Reads a pre-pack instance's JSON into whole numbers. docs/formats.md defines its fields."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from costs import Cell, Number, certain_sales, drawn_sales, scenario_sales

Record = dict[str, Any]

# The fields that the model takes, or that have no bearing on a plan's cost. Any other makes a peer sit out.
KNOWN_FIELDS = """
    version name made_with max_pack_types capacities understock_cost overstock_cost overstock_limit handling_cost
    pack_type_cost loose_cost max_types_per_store mix_groups ship_without_demand uncertainty total_units max_copies
    presentation_minimum min_order min_group_units unit_cost budget price reserve max_pack_weight
    fixed_packs items stores
"""
KNOWN_INNER_FIELDS = {
    "items": """
        name group size code overstock_limit understock_limit understock_cost overstock_cost min_per_pack max_per_pack
        supply presentation_minimum unit_cost price weight
    """,
    "stores": "name demand overstock_limit minimum scenarios on_hand past_sales",
    "fixed_packs": "name units cost available",
    "total_units": "min max",
    "uncertainty": "distribution shape",
}


class Unsupported(Exception):
    """The instance has something that the model lacks, which the message names."""


@dataclass
class Plan:
    """The fixed packs come first among the `packs`, all of them and in the instance's order."""

    packs: list[list[int]]
    allocation: list[list[int]]
    loose: list[list[int]] | None

    def to_json(self) -> Record:
        return {name: rows for name, rows in vars(self).items() if rows is not None}


class Instance:
    """An instance whose costs are all multiplied by `scale`, which makes them whole."""

    def __init__(self, fields: Record) -> None:
        self.fields = fields
        # An item has the top-level value of each field that it lacks.
        defaults = {"understock_cost": 0, "overstock_cost": 0} | fields
        self.items: list[Record] = [defaults | item for item in fields["items"]]
        self.fixed_packs: list[Record] = fields.get("fixed_packs", [])
        self.designed_types: int = fields.get("max_pack_types", len(self.fixed_packs)) - len(self.fixed_packs)
        self.capacities: list[int] = sorted(set(fields["capacities"])) if self.designed_types else []

        prices = [fields.get(name, 0) for name in ["handling_cost", "pack_type_cost", "loose_cost"]]
        prices += [pack.get("cost", 0) for pack in self.fixed_packs]
        prices += [item[name] for item in self.items for name in ["understock_cost", "overstock_cost"]]
        self.cost_scale = common_denominator(prices)
        self.steps_per_unit = self.count_steps()
        self.scale = self.cost_scale * self.steps_per_unit

        self.pack_type_cost = int(fields.get("pack_type_cost", 0) * self.scale)
        self.loose_cost = int(fields["loose_cost"] * self.scale) if "loose_cost" in fields else None
        self.cells = [tuple(self.cell(store, item) for item in range(len(self.items))) for store in fields["stores"]]

    def count_steps(self) -> int:
        """The steps into which a unit is divided. Chances are rounded to as many as prepack's, so the costs agree."""
        stores = self.fields["stores"]
        if "uncertainty" not in self.fields and not any("scenarios" in store for store in stores):
            return common_denominator(units for store in stores for units in store["demand"])
        largest_ratio = 1.0
        for item in self.items:
            cheaper, dearer = sorted([item["understock_cost"], item["overstock_cost"]])
            largest_ratio = max(largest_ratio, float(dearer / (cheaper or 1)))
        extra_places = min(5, max(0, math.ceil(math.log10(largest_ratio / 50))))
        return int(10 ** (6 + extra_places))

    def cell(self, store: Record, index: int) -> Cell:
        item = self.items[index]
        on_hand = store["on_hand"][index] if "on_hand" in store else 0
        need = max(0, store["demand"][index] - on_hand)

        least_units = max(
            store["minimum"][index] if "minimum" in store else 0,
            item.get("presentation_minimum", 0) - on_hand,
            math.ceil(need - item.get("understock_limit", need)),
        )
        most_over = store["overstock_limit"][index] if "overstock_limit" in store else item.get("overstock_limit")
        if need == 0 and not self.fields.get("ship_without_demand", False):
            most_over = 0

        if "scenarios" in store:
            needs = tuple(max(0, demand[index] - on_hand) for demand in store["scenarios"])
            sales = scenario_sales(needs, self.steps_per_unit)
        elif "uncertainty" in self.fields:
            shape = self.fields["uncertainty"].get("shape")
            sales = drawn_sales(float(store["demand"][index]), shape and float(shape), on_hand, self.steps_per_unit)
        else:
            sales = certain_sales(need, self.steps_per_unit)
        return Cell(
            least_units=least_units,
            most_units=None if most_over is None else math.floor(need + most_over),
            sales=sales,
            steps_per_unit=self.steps_per_unit,
            short_cost=int(item["understock_cost"] * self.cost_scale),
            over_cost=int(item["overstock_cost"] * self.cost_scale),
        )

    def handling_cost(self, pack: int) -> int:
        """The cost of shipping one copy of the pack at this place in a plan."""
        cost = self.fields.get("handling_cost", 0)
        if pack < len(self.fixed_packs):
            cost = self.fixed_packs[pack].get("cost", cost)
        return int(cost * self.scale)

    def groups(self) -> list[list[int]]:
        """The indices of each group's items."""
        members: dict[str | None, list[int]] = {}
        for index, item in enumerate(self.items):
            members.setdefault(item.get("group"), []).append(index)
        return list(members.values())

    def cost(self, plan: Plan) -> int | None:
        """None if a store gets too much or too little, as can happen when a MILP solver's values are rounded."""
        cost = 0
        for pack, copies in enumerate(zip(*plan.allocation, strict=True)):
            if any(copies):
                cost += self.pack_type_cost + sum(copies) * self.handling_cost(pack)
        for store, cells in enumerate(self.cells):
            for item, cell in enumerate(cells):
                loose = plan.loose[store][item] if plan.loose else 0
                packed = sum(count * pack[item] for count, pack in zip(plan.allocation[store], plan.packs, strict=True))
                if not cell.allows(packed + loose):
                    return None
                cost += cell.cost(packed + loose) + loose * (self.loose_cost or 0)
        return cost


def common_denominator(numbers: Iterable[Number]) -> int:
    return math.lcm(*{number.denominator for number in numbers})


def read_instance(path: Path) -> Instance:
    """Raises `Unsupported` for another family's instance, and for any field that the model lacks."""

    def without_nulls(record: Record) -> Record:
        return {name: value for name, value in record.items() if value is not None}

    fields = json.loads(path.read_bytes(), parse_float=exact_number, object_hook=without_nulls)
    unknown = set(fields) - set(KNOWN_FIELDS.split())
    if unknown and "stores" not in fields:
        raise Unsupported(f"its model is of one pre-pack style, and has no {', '.join(sorted(unknown))}")
    for name, known in KNOWN_INNER_FIELDS.items():
        records = fields.get(name, [])
        for record in records if isinstance(records, list) else [records]:
            unknown |= {f"{name}.{inner}" for inner in set(record) - set(known.split())}
    distribution = fields.get("uncertainty", {}).get("distribution", "poisson")
    if distribution not in ["poisson", "negative-binomial"]:
        unknown.add(f"{distribution} distribution")
    if fields.get("version", 1) != 1:
        unknown.add(f"version {fields['version']}")
    if unknown:
        raise Unsupported(f"its model has no {', '.join(sorted(unknown))}")
    return Instance(fields)


def exact_number(text: str) -> Number:
    """A number with a decimal point. Like prepack, it keeps six places and takes 4.0 for 4."""
    number = round(Fraction(text), 6)
    return number.numerator if number.denominator == 1 else number
