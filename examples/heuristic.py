"""Simulated annealing on the packs. The shared evaluator allocates each set of packs that it tries.

python3 examples/heuristic.py instances/tees.json 2
prepack race instances/tees.json --command 'mine=python3 examples/heuristic.py {instance} {seconds} {seed}'
"""

import math
import random

import prepack


class Annealing(prepack.Engine):
    problems = ["prepack"]
    heat = prepack.Parameter(0.06, (0, 1), help="the rise in cost that is usually accepted at first, as a part")

    def run(self, instance, seed, context):
        rng, allocator = random.Random(seed), prepack.Allocator(instance)
        items, colours = range(len(instance.items)), [item.get("group") for item in instance.items]
        packs, cost = [[0] * len(items)] * instance.free_pack_types, math.inf
        context.offer(packs)
        while packs and not context.is_over:
            # Keep all, most or none of one pack's units.
            place, size = rng.randrange(len(packs)), rng.choice(instance.capacities)
            units = [item for item in items for _ in range(packs[place][item])]
            units = rng.sample(units, min(len(units), size - rng.choice([0, 1, 1, min(2, size), size])))
            # Fill it up with what some store asks for, nearly always in one colour.
            colour, demand = colours[rng.choice(units or items)], rng.choice(instance.demand)
            weights = [(demand[item] + 0.1) * (1 if colours[item] == colour else 0.01) for item in items]
            units += rng.choices(items, weights, k=size - len(units))
            pack = [units.count(item) for item in items]
            if allocator.allows(pack):
                trial = [*packs[:place], pack, *packs[place + 1 :]]
                trial_cost = context.offer(trial)
                if trial_cost <= cost * (1 + self.heat * (1 - context.limit_used) * rng.expovariate(1)):
                    packs, cost = trial, trial_cost


if __name__ == "__main__":
    prepack.run_as_program(Annealing)
