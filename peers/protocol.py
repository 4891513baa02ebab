"""What every peer does alike: its arguments, its clock, and the lines of JSON that it prints for prepack."""

import argparse
import json
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from instance import Instance, Plan, Unsupported, read_instance


class OutOfTime(Exception):
    """The time ran out before the solver could start."""


def say(line: dict[str, Any]) -> None:
    print(json.dumps(line, separators=(",", ":")), flush=True)


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instance", type=Path, help="an instance as JSON, as `prepack convert` writes it")
    parser.add_argument("seconds", type=float, help="the time limit or inf. It covers building the model")
    parser.add_argument("seed", type=int, nargs="?", default=1)
    parser.add_argument("threads", type=int, nargs="?", default=1)
    return parser


class Limits:
    """What a run may use. Its clock starts when it is made."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.started = time.monotonic()
        self.seconds: float = arguments.seconds
        # The solvers take a seed of 31 bits.
        self.seed: int = arguments.seed % 2**31
        self.threads: int = max(1, arguments.threads)

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def seconds_left(self) -> float:
        """Raises `OutOfTime` if there are none."""
        left = self.seconds - self.elapsed()
        if left <= 0:
            raise OutOfTime
        return left


class News:
    """Prints each plan and each bound that is better than the last. A solver's threads may all call it."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.lock = threading.Lock()
        self.best_plan: Plan | None = None
        self.best_cost = 0
        self.best_bound = 0

    def offer(self, plan: Plan) -> None:
        # The solver's own figure may be too high, since the model can count a unit as both short and over.
        cost = self.instance.cost(plan)
        with self.lock:
            if cost is not None and (self.best_plan is None or cost < self.best_cost):
                self.best_plan = plan
                self.best_cost = cost
                say({"objective": cost / self.instance.scale, **plan.to_json()})

    def bound(self, bound: int) -> None:
        """Takes a bound in the instance's whole numbers."""
        with self.lock:
            if self.best_plan is not None:
                bound = min(bound, self.best_cost)
            if bound > self.best_bound:
                self.best_bound = bound
                say({"bound": bound / self.instance.scale})

    def last_line(self, is_infeasible: bool) -> dict[str, Any]:
        """The status with the best plan once more, so that this line alone is a plan's file."""
        if self.best_plan is None:
            return {"status": "infeasible" if is_infeasible else "unknown"}
        return {
            "status": "optimal" if self.best_bound >= self.best_cost else "feasible",
            "objective": self.best_cost / self.instance.scale,
            "bound": min(self.best_bound, self.best_cost) / self.instance.scale,
            **self.best_plan.to_json(),
        }


# Solves an instance, tells its plans and bounds as news, and returns whether it proved that there is no plan.
Solve = Callable[[Instance, Limits, News], bool]


def run(solve: Solve, description: str | None, words: Sequence[str] | None = None) -> None:
    """A peer's whole program. `solve` imports its solver, so that sitting out takes no time."""
    parser = argument_parser(description)
    arguments = parser.parse_args(words)
    limits = Limits(arguments)
    try:
        instance = read_instance(arguments.instance)
    except Unsupported as reason:
        say({"status": "skipped", "reason": str(reason)})
        return
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        sys.exit(f"{parser.prog}: cannot read {arguments.instance} as an instance's JSON: {error!r}")

    news = News(instance)
    try:
        is_infeasible = solve(instance, limits, news)
    except ModuleNotFoundError as error:
        package = (error.name or "").partition(".")[0]
        sys.exit(
            f"{parser.prog} needs the package {package}; install it with: {sys.executable} -m pip install {package}"
        )
    except OutOfTime:
        is_infeasible = False
    say({**news.last_line(is_infeasible), "seconds": round(limits.elapsed(), 3)})
