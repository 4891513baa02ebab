"""Retail pre-packing: a few pack types, and how many of each go to every store, at least cost.

>>> import prepack
>>> plan = prepack.race("example", time_limit=2)
>>> plan.save("buy.xlsx")

The same functions solve a 2D knapsack and air cargo loading. What was left out or assumed in reading a file is in each
result's `notes`, and is logged as a warning by the logger `prepack`.
"""

from . import _native, _workers
from ._errors import Choice, Error, InputError, InvalidPlanError
from ._jobs import allocate, backtest, batch, check, convert, forecast, inspect, options, race, season, solve, sweep
from ._results import Backtest, Batch, Forecast, Inspection, Plan, Season, Sweep
from ._running import Progress

__all__ = [
    "Backtest",
    "Batch",
    "Choice",
    "Error",
    "Forecast",
    "InputError",
    "Inspection",
    "InvalidPlanError",
    "Plan",
    "Progress",
    "Season",
    "Sweep",
    "allocate",
    "backtest",
    "batch",
    "check",
    "convert",
    "forecast",
    "inspect",
    "options",
    "race",
    "season",
    "solve",
    "sweep",
]
__version__: str = _native.VERSION

_workers.enable()
