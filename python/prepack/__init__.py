"""Retail pre-packing: a few pack types, and how many of each go to every store, at least cost.

>>> import prepack
>>> plan = prepack.race("example", time_limit=2)
>>> plan.save("buy.xlsx")

The same functions solve a 2D knapsack and air cargo loading. What was left out or assumed in reading a file is in each
result's `notes`, and is logged as a warning by the logger `prepack`.

To test a method of your own, derive from `Engine`, price packs with an `Allocator`, and compare it by `bench`.
"""

from . import _native, _workers
from ._allocator import Allocator, Candidate
from ._analysis import Analysis
from ._context import Context
from ._engine import Engine
from ._errors import Choice, Error, InputError, InvalidPlanError, SitOut, Stopped
from ._instance import Instance
from ._jobs import allocate, backtest, batch, check, convert, forecast, inspect, options, race, season, solve, sweep
from ._parameter import Parameter
from ._program import run_as_program
from ._research import Recommendation, analyse, bench, generate, recommend
from ._results import Backtest, Batch, Forecast, Inspection, Plan, Season, Sweep
from ._running import Progress

__all__ = [
    "Allocator",
    "Analysis",
    "Backtest",
    "Batch",
    "Candidate",
    "Choice",
    "Context",
    "Engine",
    "Error",
    "Forecast",
    "InputError",
    "Inspection",
    "Instance",
    "InvalidPlanError",
    "Parameter",
    "Plan",
    "Progress",
    "Recommendation",
    "Season",
    "SitOut",
    "Stopped",
    "Sweep",
    "allocate",
    "analyse",
    "backtest",
    "batch",
    "bench",
    "check",
    "convert",
    "forecast",
    "generate",
    "inspect",
    "options",
    "race",
    "recommend",
    "run_as_program",
    "season",
    "solve",
    "sweep",
]
__version__: str = _native.VERSION

_workers.enable()
