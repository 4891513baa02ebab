#!/usr/bin/env python3
"""A peer for the suitcase family: CP-SAT with optional intervals and a no-overlap constraint.

Usage: suitcase_cpsat.py INSTANCE.json SECONDS. It takes single squares with whole prices and weights.
"""

import json
import sys
from pathlib import Path

from ortools.sat.python import cp_model


def main() -> None:
    instance, model = json.loads(Path(sys.argv[1]).read_text()), cp_model.CpModel()
    sides = instance["width"], instance["height"]
    items = {index: item for index, item in enumerate(instance["items"]) if item["side"] <= min(sides)}
    chosen = {index: model.new_bool_var("") for index in items}
    corners = {index: [model.new_int_var(0, side - items[index]["side"], "") for side in sides] for index in items}
    interval = model.new_optional_fixed_size_interval_var
    spans = [
        [interval(corners[index][axis], items[index]["side"], chosen[index], "") for index in items] for axis in (0, 1)
    ]
    model.add_no_overlap_2d(*spans)
    model.add(sum(item["weight"] * chosen[index] for index, item in items.items()) <= instance["weight_limit"])
    model.add(sum(item["side"] ** 2 * chosen[index] for index, item in items.items()) <= sides[0] * sides[1])
    model.maximize(sum(item["price"] * chosen[index] for index, item in items.items()))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(sys.argv[2])
    solver.parameters.num_workers = 8  # CP-SAT's full portfolio, however many cores there are
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        sys.exit(3)
    packed = {
        index: [solver.value(place) for place in corners[index]] for index in items if solver.value(chosen[index])
    }
    placements = [{"item": index, "left": left, "bottom": bottom} for index, (left, bottom) in packed.items()]
    print(json.dumps({"objective": round(solver.objective_value), "placements": placements}))


if __name__ == "__main__":
    main()
