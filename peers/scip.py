#!/usr/bin/env python3
"""SCIP as a peer. It needs `pip install pyscipopt`. SCIP's search runs on one thread, however many it may use.

prepack race example --command 'scip=python3 peers/scip.py {instance} {seconds} {seed} {threads}'
"""

import math
from typing import Any

from formulation import Expression, Formulation, Variable
from instance import Instance
from protocol import Limits, News, run

# The relative error that a bound may have, and by which it is lowered before it is rounded up to a whole cost.
BOUND_TOLERANCE = 1e-9


class ScipModeller:
    def __init__(self, pyscipopt: Any) -> None:
        self.model = pyscipopt.Model()
        self.quicksum = pyscipopt.quicksum
        self.known_digits: dict[Variable, list[Expression]] = {}

    def integer(self, most: int) -> Expression:
        return self.model.addVar(vtype="B" if most == 1 else "I", ub=most)

    def slack(self, most: int) -> Expression:
        return self.model.addVar(vtype="C", ub=most)

    def product(self, first: Variable, second: Variable, most: int) -> Expression:
        """Linearises as the papers do, by the binary digits of one factor. It takes the factor that has fewer."""
        smaller, larger = sorted([first, second], key=lambda factor: factor.most.bit_length())
        terms = []
        for bit, digit in enumerate(self.digits(smaller)):
            most_of_part = min(larger.most, most >> bit)
            part = self.slack(most_of_part)
            self.require(part <= most_of_part * digit)
            self.require(part <= larger.value)
            self.require(part >= larger.value - larger.most * (1 - digit))
            terms.append(2**bit * part)
        return self.total(terms)

    def digits(self, variable: Variable) -> list[Expression]:
        if variable not in self.known_digits:
            digits = [self.integer(1) for _ in range(variable.most.bit_length())]
            self.require(self.total([2**bit * digit for bit, digit in enumerate(digits)]) == variable.value)
            self.known_digits[variable] = digits
        return self.known_digits[variable]

    def total(self, terms: list[Expression]) -> Expression:
        return self.quicksum(terms)

    def require(self, constraint: Any) -> None:
        self.model.addCons(constraint)


def solve(instance: Instance, limits: Limits, news: News) -> bool:
    import pyscipopt

    modeller = ScipModeller(pyscipopt)
    formulation = Formulation(instance, modeller, limits)
    model = modeller.model
    # In the instance's whole numbers, the coefficients of an expected cost would be too large for the LP solver.
    model.setObjective(formulation.cost * (1 / instance.steps_per_unit))
    if instance.steps_per_unit == 1:
        model.setObjIntegral()

    def tell_plan(*_: object) -> None:
        solution = model.getBestSol()
        news.offer(formulation.plan(lambda variable: round(model.getSolVal(solution, variable))))

    def tell_bound(*_: object) -> None:
        bound = model.getDualbound()
        if not model.isInfinity(abs(bound)):
            news.bound(math.ceil(bound * instance.steps_per_unit * (1 - BOUND_TOLERANCE) - 1e-4))

    events = pyscipopt.SCIP_EVENTTYPE
    model.attachEventHandlerCallback(tell_plan, [events.BESTSOLFOUND], name="plans")
    # DUALBOUNDIMPROVED also comes when an unfinished tree is freed, and the bound then looks like a proof.
    model.attachEventHandlerCallback(tell_bound, [events.FIRSTLPSOLVED, events.NODESOLVED], name="bounds")
    model.hideOutput()
    model.setParam("randomization/randomseedshift", limits.seed)
    model.setParam("limits/time", min(limits.seconds_left(), model.infinity()))
    model.optimize()
    if model.getNSols() > 0:
        tell_plan()
        tell_bound()
    # An expected cost has finer steps than SCIP tells apart, so its proof leaves a gap that is only its tolerance.
    if model.getStatus() == "optimal" and math.isclose(news.best_bound, news.best_cost, rel_tol=model.feastol()):
        news.bound(news.best_cost)
    return bool(model.getStatus() == "infeasible")


if __name__ == "__main__":
    run(solve, __doc__)
