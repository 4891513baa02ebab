"""Runs an engine as an outside program, which tells of its plans in lines of JSON."""

import argparse
import contextlib
import json
import math
import signal
import sys
import threading
from functools import partial
from typing import Any, NoReturn, TextIO

from . import _native
from ._allocator import Candidate
from ._context import Context
from ._engine import Engine, as_engine, name_of
from ._errors import Error
from ._host import Host
from ._inputs import given
from ._instance import Instance

_LONGEST_LIMIT = "1e9"
"""The most seconds that a race takes for its limit, which is over 30 years."""


def run_as_program(engine: Engine | type[Engine]) -> NoReturn:
    """Makes this script the program of `--command 'NAME=python3 SCRIPT {instance} {seconds} {seed}'`, and exits.

    The engine's parameters may follow as KEY=VALUE. Whatever the engine prints goes to standard error.
    """
    own_engine = as_engine(engine)
    parser = argparse.ArgumentParser(description=type(own_engine).__doc__)
    parser.add_argument("instance", help="the instance's file")
    parser.add_argument("seconds", nargs="?", default="10", help="the time limit, or inf for none (default: 10)")
    parser.add_argument("seed", nargs="?", default="0", help="seeds every random choice (default: 0)")
    parser.add_argument("set", nargs="*", default=[], metavar="KEY=VALUE", help="a value for a parameter")
    arguments = parser.parse_args()

    lines = _Lines(sys.stdout)
    host = Host([own_engine], partial(_ProgramContext, lines))
    # The engine runs in a race of its own, which has the clock and the checker.
    seconds = _LONGEST_LIMIT if arguments.seconds.lower() in ("inf", "infinity") else arguments.seconds
    keywords = {"time_limit": seconds, "seed": arguments.seed, "set": arguments.set or None, "threads": 1}
    # Python's own handler would wait for the race to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            request = given("plan", keywords | {"engines": [name_of(own_engine)]}, arguments.instance)
            solution = _native.plan(request, _native.Watch(host.entries()))
            host.close()
    except Error as error:
        parser.exit(2, f"error: {error}\n")
    if host.failures:
        sys.exit(host.failures[0])
    result = json.loads(solution.render("json"))
    if result["engines"][0]["ended"] == "skipped":
        lines.write({"status": "skipped", "reason": result["engines"][0]["reason"]})
    elif result["status"] in ("infeasible", "unknown"):
        lines.write({"status": result["status"]})
    sys.exit(0)


class _Lines:
    """The program's standard output and input."""

    latest_heard: bytes | None = None
    """The race's best plan, as the last line of input."""

    def __init__(self, output: TextIO):
        self._output = output

    def write(self, fields: dict[str, Any]) -> None:
        print(json.dumps(fields, separators=(",", ":")), file=self._output, flush=True)

    def listen(self) -> None:
        """Asks for the race's better plans, unless a person has started the program at a terminal."""
        if sys.stdin is not None and not sys.stdin.isatty():
            threading.Thread(target=self._read, daemon=True).start()
            self.write({"listen": True})

    def _read(self) -> None:
        # The interpreter could not close sys.stdin at its exit while this thread waits on it.
        with open(sys.stdin.fileno(), "rb", closefd=False) as lines:
            for line in lines:
                if line.endswith(b"\n") and line.strip():
                    self.latest_heard = line


class _ProgramContext(Context):
    """A context that also prints each better plan, and knows the plans that the outer race has sent."""

    def __init__(self, lines: _Lines, lane: _native.Lane, instance: Instance):
        super().__init__(lane, instance)
        self._lines = lines
        self._best_printed: float | None = None
        self._last_adopted: bytes | None = None
        lines.listen()

    @property
    def best(self) -> Candidate | None:
        heard = self._lines.latest_heard
        if heard is not None and heard is not self._last_adopted:
            self._last_adopted = heard
            self._lane.offer(heard.decode())
            # The outer race has that plan already.
            self._best_printed = self._lane.figures()["best_objective"]
        return super().best

    def _offer_json(self, plan_json: str) -> float:
        objective = super()._offer_json(plan_json)
        sign = -1 if self._instance.maximises else 1
        is_better = self._best_printed is None or sign * objective < sign * self._best_printed
        if is_better and math.isfinite(objective):
            self._best_printed = objective
            self._lines.write(json.loads(plan_json))
        return objective
