#!/usr/bin/env python3
"""OR-Tools' CP-SAT as a peer. It needs `pip install ortools`.

prepack race example --command 'cpsat=python3 peers/cpsat.py {instance} {seconds} {seed} {threads}'
"""

import math
import sys
from typing import Any

from formulation import Expression, Formulation, Variable
from instance import Instance
from protocol import Limits, News, run


class CpSatModeller:
    def __init__(self, cp_model: Any) -> None:
        self.model = cp_model.CpModel()
        self.expressions = cp_model.LinearExpr

    def integer(self, most: int) -> Expression:
        return self.model.new_int_var(0, most, "")

    def slack(self, most: int) -> Expression:
        return self.integer(most)

    def product(self, first: Variable, second: Variable, most: int) -> Expression:
        product = self.integer(min(most, first.most * second.most))
        self.model.add_multiplication_equality(product, [first.value, second.value])
        return product

    def total(self, terms: list[Expression]) -> Expression:
        return self.expressions.sum(terms)

    def require(self, constraint: Any) -> None:
        self.model.add(constraint)


def solve(instance: Instance, limits: Limits, news: News) -> bool:
    from ortools.sat.python import cp_model

    modeller = CpSatModeller(cp_model)
    formulation = Formulation(instance, modeller, limits)
    modeller.model.minimize(formulation.cost)

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            news.offer(formulation.plan(self.value))

    def tell_bound(bound: float) -> None:
        if math.isfinite(bound):
            news.bound(round(bound))

    solver = cp_model.CpSolver()
    solver.best_bound_callback = tell_bound
    solver.parameters.random_seed = limits.seed
    solver.parameters.num_workers = limits.threads
    # A lone worker would otherwise run one search, without the neighbourhoods that find most of the plans.
    solver.parameters.interleave_search = limits.threads == 1
    solver.parameters.max_time_in_seconds = limits.seconds_left()
    status = solver.solve(modeller.model, Listener())
    if status == cp_model.MODEL_INVALID:
        sys.exit(f"CP-SAT refused the model: {modeller.model.validate().splitlines()[0]}")
    if status in [cp_model.OPTIMAL, cp_model.FEASIBLE]:
        news.offer(formulation.plan(solver.value))
        tell_bound(solver.best_objective_bound)
    return bool(status == cp_model.INFEASIBLE)


if __name__ == "__main__":
    run(solve, __doc__)
