"""What it costs to send one store some units of one item, in whole numbers.

A unit that sells saves the cost of a unit short, and one that does not costs a unit over. Each further unit is less
likely to sell, so the cost is convex. Certain demand is the case in which a unit sells wholly or not at all.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, groupby

Number = int | Fraction

# A distribution ends at the first demand beyond its mean that is less likely than this.
NEGLIGIBLE = 1e-15


@dataclass(frozen=True)
class Sales:
    """So many further units, each of which sells this part of itself on average. The part is counted in steps."""

    units: int
    steps_sold: int


@dataclass(frozen=True)
class Stretch:
    """So many units, each of which adds the same to the cost."""

    units: int
    cost_per_unit: int


def certain_sales(need: Number, steps: int) -> tuple[Sales, ...]:
    whole_units, last_part = divmod(int(need * steps), steps)
    return (Sales(whole_units, steps), Sales(1 if last_part else 0, last_part))


@cache
def scenario_sales(needs: tuple[Number, ...], steps: int) -> tuple[Sales, ...]:
    """The sales if each of the `needs` is as likely as any other."""
    parts = [sum(min(1, max(0, need - unit)) for need in needs) / len(needs) for unit in range(math.ceil(max(needs)))]
    return rounded_sales([float(part) for part in parts], steps)


@cache
def drawn_sales(mean: float, shape: float | None, on_hand: int, steps: int) -> tuple[Sales, ...]:
    """The sales under a Poisson demand, or under a negative binomial one if it has a `shape`."""
    if mean == 0:
        return ()

    def chance_of(demand: int) -> float:
        if shape is None:
            return math.exp(demand * math.log(mean) - mean - math.lgamma(demand + 1))
        ways = math.lgamma(demand + shape) - math.lgamma(shape) - math.lgamma(demand + 1)
        return math.exp(ways + shape * math.log(shape / (shape + mean)) + demand * math.log(mean / (shape + mean)))

    chances = [chance_of(0)]
    while len(chances) <= mean or chances[-1] > NEGLIGIBLE:
        chances.append(chance_of(len(chances)))
    chances_of_at_least = list(accumulate(reversed(chances)))[::-1]
    return rounded_sales(chances_of_at_least[on_hand + 1 :], steps)


def rounded_sales(parts_sold: list[float], steps: int) -> tuple[Sales, ...]:
    rounded = [math.floor(part * steps + 0.5) for part in parts_sold]
    return tuple(Sales(len(list(equal)), steps_sold) for steps_sold, equal in groupby(rounded) if steps_sold > 0)


@dataclass(frozen=True)
class Cell:
    """One store's limits and costs for one item."""

    least_units: int
    most_units: int | None
    sales: tuple[Sales, ...]
    steps_per_unit: int
    # These two are the costs of one step.
    short_cost: int
    over_cost: int

    def allows(self, units: int) -> bool:
        return self.least_units <= units and (self.most_units is None or units <= self.most_units)

    def cost(self, units: int) -> int:
        at_zero = self.short_cost * sum(run.units * run.steps_sold for run in self.sales)
        return at_zero + sum(stretch.units * stretch.cost_per_unit for stretch in self.stretches(0, units))

    def stretches(self, first: int, last: int) -> list[Stretch]:
        """The straight pieces of the cost between these two numbers of units, in rising order."""
        stretches = []
        start = 0
        for run in [*self.sales, Sales(last, 0)]:
            units = min(start + run.units, last) - max(start, first)
            if units > 0:
                stretches.append(Stretch(units, self.cost_per_unit(run)))
            start += run.units
        return stretches

    def cost_per_unit(self, run: Sales) -> int:
        return self.over_cost * (self.steps_per_unit - run.steps_sold) - self.short_cost * run.steps_sold

    @cached_property
    def best_units(self) -> int:
        """The fewest allowed units whose cost is least."""
        units = sum(run.units for run in self.sales if self.cost_per_unit(run) < 0)
        if self.most_units is not None:
            units = min(units, self.most_units)
        return max(units, self.least_units)
