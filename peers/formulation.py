"""The model that both peers solve: the bilinear one of docs/problem.md, with every business rule.

It gets the help that prepack's exact engines get. Equal stores are merged, variables have tight bounds, the designed
packs are ordered, and each store's units must be a total that packs can add up to.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

from costs import Cell, Number
from instance import Instance, Plan, common_denominator
from protocol import Limits

# A number, or a linear expression in a solver's own variables.
Expression = Any


@dataclass(eq=False)
class Variable:
    """A solver's variable that takes whole values from 0 to `most`."""

    value: Expression
    most: int


class Modeller(Protocol):
    """What the model needs of a solver."""

    def integer(self, most: int) -> Expression:
        """A new variable that takes whole values from 0 to `most`."""

    def slack(self, most: int) -> Expression:
        """The same for a variable that is whole wherever the others are, and so need not be declared whole."""

    def product(self, first: Variable, second: Variable, most: int) -> Expression:
        """The product of two variables, which may not exceed `most`."""

    def total(self, terms: list[Expression]) -> Expression:
        """The sum of the terms, as an expression even if there are none."""

    def require(self, constraint: Any) -> None: ...


@dataclass
class Pack:
    """A pack type. A fixed one has `units`, and a designed one has `fills`."""

    units: list[int]
    fills: list[Variable]
    size: Expression
    is_used: Expression
    # Each store's copies.
    copies: list[Expression]


@dataclass
class Delivery:
    """What one store gets: its copies of each pack, and its loose units and all its units of each item."""

    copies: list[Expression]
    loose: list[Expression]
    units: list[Expression]
    # The most that each of the `units` can be.
    ceilings: list[int]


class Formulation:
    def __init__(self, instance: Instance, modeller: Modeller, limits: Limits) -> None:
        self.instance = instance
        self.fields = instance.fields
        self.modeller = modeller
        self.costs: list[Expression] = []
        self.pack_sizes = instance.capacities + [sum(fixed["units"]) for fixed in instance.fixed_packs]
        # Every delivery is a multiple of this many units.
        self.divisor = math.gcd(*self.pack_sizes) if instance.loose_cost is None else 1
        # A minimum over all stores can make one store take more than it wants.
        self.forced_units: int = max(
            self.fields.get("total_units", {}).get("min", 0), self.fields.get("min_group_units", 0)
        )
        self.forced_copies: int = max(
            math.ceil(self.fields.get("total_units", {}).get("min", 0) / min(self.pack_sizes)),
            self.fields.get("min_group_units", 0),
            self.fields.get("min_order", 0),
        )

        self.packs = [self.add_fixed_pack(fixed["units"]) for fixed in instance.fixed_packs]
        designed = [self.add_designed_pack() for _ in range(instance.designed_types)]
        self.packs += designed
        self.costs += [instance.pack_type_cost * pack.is_used for pack in self.packs]

        self.deliveries = self.add_stores(limits)
        self.add_limits_on_units()
        self.add_limits_on_copies()
        for first, second in pairwise(designed):
            if len(first.copies) == 1:
                modeller.require(first.copies[0] >= second.copies[0])
            else:
                modeller.require(first.size >= second.size)
        self.cost = modeller.total(self.costs)

    def add_fixed_pack(self, units: list[int]) -> Pack:
        return Pack(units=units, fills=[], size=sum(units), is_used=self.modeller.integer(1), copies=[])

    def add_designed_pack(self) -> Pack:
        """A pack that is not used stays empty, since the rules may allow no design at all."""
        modeller, instance = self.modeller, self.instance
        fills = []
        for index, item in enumerate(instance.items):
            largest = instance.capacities[-1]
            ceilings = [cells[index].most_units for cells in instance.cells]
            room = max(largest if ceiling is None else ceiling for ceiling in ceilings)
            most = min(largest, room, item.get("max_per_pack", largest))
            fills.append(Variable(modeller.integer(most), most))

        is_used = modeller.integer(1)
        has_capacity = {capacity: modeller.integer(1) for capacity in instance.capacities}
        size = modeller.total([capacity * is_chosen for capacity, is_chosen in has_capacity.items()])
        modeller.require(modeller.total(list(has_capacity.values())) == is_used)
        modeller.require(modeller.total([fill.value for fill in fills]) == size)

        if not self.fields.get("mix_groups", True) or any(item.get("min_per_pack") for item in instance.items):
            self.add_group_rules(fills)
        if "max_pack_weight" in self.fields:
            weights = [item.get("weight", 0) for item in instance.items]
            self.limit_sum(weights, [fill.value for fill in fills], self.fields["max_pack_weight"])
        return Pack(units=[], fills=fills, size=size, is_used=is_used, copies=[])

    def add_group_rules(self, fills: list[Variable]) -> None:
        modeller = self.modeller
        groups_held = []
        for members in self.instance.groups():
            is_held = modeller.integer(1)
            groups_held.append(is_held)
            for item in members:
                modeller.require(fills[item].value <= fills[item].most * is_held)
                modeller.require(fills[item].value >= self.instance.items[item].get("min_per_pack", 0) * is_held)
        if not self.fields.get("mix_groups", True):
            modeller.require(modeller.total(groups_held) <= 1)

    def add_stores(self, limits: Limits) -> list[Delivery]:
        """Each store's delivery. Equal stores share one, unless a limit on all stores may set them apart."""
        instance = self.instance
        ties_stores = (
            any(name in self.fields for name in ["total_units", "budget", "min_order", "min_group_units"])
            or any("supply" in item for item in instance.items)
            or any("available" in fixed for fixed in instance.fixed_packs)
        )
        keys = [(cells, store if ties_stores else 0) for store, cells in enumerate(instance.cells)]
        deliveries = {}
        for key, equal_stores in Counter(keys).items():
            limits.seconds_left()
            cells, _ = key
            deliveries[key] = self.add_store(cells, equal_stores)
        return [deliveries[key] for key in keys]

    def ceilings(self, cells: tuple[Cell, ...], most_copies: int) -> list[int]:
        """The most units of each item that a store gets in some optimal plan."""
        may_get_nothing = self.forced_copies == 0 and all(cell.least_units == 0 for cell in cells)
        worth = sum(cell.cost(0) - cell.cost(cell.best_units) for cell in cells)
        ceilings = []
        for item, cell in enumerate(cells):
            per_copy = sum(pack.fills[item].most if pack.fills else pack.units[item] for pack in self.packs)
            ceiling = most_copies * per_copy + max(cell.best_units, self.forced_units)
            if cell.most_units is not None:
                ceiling = min(ceiling, cell.most_units)
            if may_get_nothing and cell.over_cost > 0:
                # Units that never sell must not cost more than the whole delivery saves.
                may_sell = sum(run.units for run in cell.sales)
                ceiling = min(ceiling, may_sell + worth // (cell.over_cost * cell.steps_per_unit))
            ceilings.append(ceiling)
        return ceilings

    def add_store(self, cells: tuple[Cell, ...], equal_stores: int) -> Delivery:
        modeller, instance = self.modeller, self.instance
        # Beyond this many, a copy can be taken away without leaving any item short or breaking a minimum.
        most_copies = max(self.forced_copies, *(cell.best_units for cell in cells))
        most_copies = min(most_copies, self.fields.get("max_copies", most_copies))
        ceilings = self.ceilings(cells, most_copies)
        most_copies = min(most_copies, sum(ceilings) // min(self.pack_sizes))

        copies = [Variable(modeller.integer(most_copies), most_copies) for _ in self.packs]
        terms_by_item: list[list[Expression]] = [[] for _ in cells]
        for place, (pack, count) in enumerate(zip(self.packs, copies, strict=True)):
            pack.copies.append(count.value)
            modeller.require(count.value <= most_copies * pack.is_used)
            self.costs.append(equal_stores * instance.handling_cost(place) * count.value)
            for item, units in enumerate(self.add_packed_units(pack, count, ceilings)):
                terms_by_item[item].append(units)
        if self.fields.get("max_types_per_store", len(copies)) < len(copies):
            types_sent = [modeller.integer(1) for _ in copies]
            for count, is_sent in zip(copies, types_sent, strict=True):
                modeller.require(count.value <= most_copies * is_sent)
            modeller.require(modeller.total(types_sent) <= self.fields["max_types_per_store"])

        loose = []
        if instance.loose_cost is not None:
            for item, cell in enumerate(cells):
                loose.append(modeller.integer(min(ceilings[item], max(cell.best_units, self.forced_units))))
                terms_by_item[item].append(loose[item])
                self.costs.append(equal_stores * instance.loose_cost * loose[item])

        units = [modeller.total(terms) for terms in terms_by_item]
        self.add_mismatch(cells, units, ceilings, equal_stores)
        return Delivery([count.value for count in copies], loose, units, ceilings)

    def add_packed_units(self, pack: Pack, copies: Variable, ceilings: list[int]) -> list[Expression]:
        """The units of each item in a store's copies of a pack."""
        if not pack.fills:
            return [units * copies.value for units in pack.units]
        modeller = self.modeller
        products = [modeller.product(copies, fill, ceiling) for fill, ceiling in zip(pack.fills, ceilings, strict=True)]
        # These follow from the products, but a linear relaxation does not see that.
        modeller.require(modeller.total(products) >= self.instance.capacities[0] * copies.value)
        modeller.require(modeller.total(products) <= self.instance.capacities[-1] * copies.value)
        return products

    def add_mismatch(self, cells: tuple[Cell, ...], units: list[Expression], ceilings: list[int], weight: int) -> None:
        """Charges for each item's units below and above its best number, with a variable for each straight stretch."""
        modeller = self.modeller
        all_below, all_above = [], []
        for cell, shipped, ceiling in zip(cells, units, ceilings, strict=True):
            self.costs.append(weight * cell.cost(cell.best_units))
            below, above = [], []
            for stretch in cell.stretches(cell.least_units, cell.best_units):
                below.append(modeller.slack(stretch.units))
                self.costs.append(-weight * stretch.cost_per_unit * below[-1])
            for stretch in cell.stretches(cell.best_units, ceiling):
                above.append(modeller.slack(stretch.units))
                self.costs.append(weight * stretch.cost_per_unit * above[-1])
            modeller.require(shipped + modeller.total(below) - modeller.total(above) == cell.best_units)
            if ceiling < cell.least_units:
                # The store must get more than it may, so there is no plan.
                modeller.require(shipped <= ceiling)
            all_below += below
            all_above += above

        # The store's total must move down or up to a multiple. For 2, this is the parity cut of Hoskins et al.
        down = sum(cell.best_units for cell in cells) % self.divisor
        if down > 0:
            up = self.divisor - down
            modeller.require(up * modeller.total(all_below) + down * modeller.total(all_above) >= up * down)

    def add_limits_on_units(self) -> None:
        modeller, items = self.modeller, self.instance.items
        totals = [modeller.total([delivery.units[item] for delivery in self.deliveries]) for item in range(len(items))]
        window = self.fields.get("total_units", {})
        if "min" in window:
            modeller.require(modeller.total(totals) >= math.ceil(window["min"] / self.divisor) * self.divisor)
        if "max" in window:
            modeller.require(modeller.total(totals) <= window["max"] // self.divisor * self.divisor)
        if "budget" in self.fields:
            self.limit_sum([item.get("unit_cost", 0) for item in items], totals, self.fields["budget"])

        supplied = [index for index, item in enumerate(items) if "supply" in item]
        for item in supplied:
            modeller.require(totals[item] <= items[item]["supply"])
        self.keep_reserve([totals[item] for item in supplied], sum(items[item]["supply"] for item in supplied))

        if self.fields.get("min_group_units", 0) > 1:
            for members in self.instance.groups():
                is_shipped = modeller.integer(1)
                group_total = modeller.total([totals[item] for item in members])
                modeller.require(group_total >= self.fields["min_group_units"] * is_shipped)
                for delivery in self.deliveries:
                    for item in members:
                        modeller.require(delivery.units[item] <= delivery.ceilings[item] * is_shipped)

    def add_limits_on_copies(self) -> None:
        modeller, fixed_packs = self.modeller, self.instance.fixed_packs
        units_from_cartons = []
        units_in_cartons = 0
        for place, pack in enumerate(self.packs):
            ordered = modeller.total([delivery.copies[place] for delivery in self.deliveries])
            available = fixed_packs[place].get("available") if place < len(fixed_packs) else None
            if available is not None:
                modeller.require(ordered <= available)
                units_from_cartons.append(pack.size * ordered)
                units_in_cartons += pack.size * available
            elif "min_order" in self.fields:
                modeller.require(ordered >= self.fields["min_order"] * pack.is_used)
        self.keep_reserve(units_from_cartons, units_in_cartons)

    def keep_reserve(self, shipped: list[Expression], stock: int) -> None:
        if shipped and "reserve" in self.fields:
            self.modeller.require(self.modeller.total(shipped) <= math.floor(stock * (1 - self.fields["reserve"])))

    def limit_sum(self, factors: list[Number], values: list[Expression], most: Number) -> None:
        """Limits a sum whose factors may have decimals."""
        scale = common_denominator(factors)
        terms = [int(factor * scale) * value for factor, value in zip(factors, values, strict=True) if factor]
        if terms:
            self.modeller.require(self.modeller.total(terms) <= math.floor(most * scale))

    def plan(self, value_of: Callable[[Expression], int]) -> Plan:
        """The plan in a solution, without the designed packs that no store gets."""
        allocation = [[value_of(count) for count in delivery.copies] for delivery in self.deliveries]
        listed = {}
        for place, pack in enumerate(self.packs):
            if not pack.fills:
                listed[place] = pack.units
            elif any(copies[place] for copies in allocation):
                listed[place] = [value_of(fill.value) for fill in pack.fills]
        loose = None
        if self.instance.loose_cost is not None:
            loose = [[value_of(units) for units in delivery.loose] for delivery in self.deliveries]
        return Plan(list(listed.values()), [[copies[place] for place in listed] for copies in allocation], loose)
