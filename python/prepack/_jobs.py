"""The jobs. Their keywords are the command line's flags and settings, with underscores."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _native
from ._inputs import Source, file_of, names, number, reading_of, take_limits
from ._results import Backtest, Forecast, Plan, Sweep
from ._running import Progress, log, run

Callback = Callable[[Progress], object]


def _request(keywords: dict[str, Any], engines: str | Iterable[str], parameters: Iterable[str] = ()) -> dict[str, Any]:
    """Takes the keywords that steer a race out of the others."""
    baseline = keywords.pop("baseline", None)
    return {
        "limits": take_limits(keywords),
        "engines": names(engines),
        "set": list(parameters),
        "independent": bool(keywords.pop("independent", False)),
        "target": number("target", keywords.pop("target", None), 1e19, whole=False),
        "baseline": None if baseline is None else file_of(baseline, "baseline"),
    }


def race(
    source: Source, *, engines: str | Iterable[str] = (), progress: Callback | None = None, **keywords: Any
) -> Plan:
    """Races the engines, or the named ones, and returns the best plan.

    `source` is a path, a dict in the instance's format, a pandas or Polars table, or a `Forecast`.

    The keywords are the flags' and settings' names. The usual ones are `capacities`, `max_pack_types`,
    `understock_cost` and `overstock_cost`; and `time_limit` (10 seconds by default), `work_limit`, `threads` and
    `seed`. `settings`, `stock`, `item_list`, `packs`, `containers` and `baseline` each take whatever `source` does.

    `progress` is called on this thread about ten times a second. Raising `StopIteration` in it ends the race with its
    best plan. Ctrl-C raises `KeyboardInterrupt`, whose `result` is that plan.

    Bad input raises `InputError`. Finding no plan is no error: see `Plan.status`.
    """
    request = _request(keywords, engines)
    reading = reading_of(source, keywords)
    return run(lambda watch: _native.race(reading, request, watch), Plan, progress)


def solve(
    source: Source,
    engine: str,
    *,
    set: Mapping[str, Any] | Iterable[str] = (),
    progress: Callback | None = None,
    **keywords: Any,
) -> Plan:
    """Runs one engine. `set` changes its parameters, as a dict or as "KEY=VALUE" texts. The rest is as in `race`."""
    parameters = [f"{key}={value}" for key, value in set.items()] if isinstance(set, Mapping) else names(set)
    request = _request(keywords, [engine], parameters)
    reading = reading_of(source, keywords)
    return run(lambda watch: _native.race(reading, request, watch), Plan, progress)


def allocate(source: Source, packs: Source | None = None, *, progress: Callback | None = None, **keywords: Any) -> Plan:
    """Allocates the instance's `fixed_packs`, or those of a plan or a table, at least cost, as `race` would."""
    request = _request(keywords, keywords.pop("engines", ()))
    reading = reading_of(source, keywords | {"packs": packs})
    return run(lambda watch: _native.allocate(reading, request, watch), Plan, progress)


def sweep(
    source: Source, *, from_: int | None = None, to: int | None = None, totals: Iterable[int] = (), **keywords: Any
) -> Sweep:
    """Prices each number of pack types from `from_` to `to`, or else each of the `totals` to buy.

    The time limit is for the whole sweep. The rest is as in `race`.
    """
    types = (number("from_", keywords.pop("from", from_), 2**31), number("to", to, 2**31))
    limits, units = take_limits(keywords), [number("totals", total, 2**63) for total in totals]
    reading = reading_of(source, keywords)
    return run(lambda watch: _native.sweep(reading, limits, types, units, watch), Sweep)


def forecast(
    sales: Source,
    *,
    style: str | Iterable[str] | None = None,
    total: int | None = None,
    new_stores: Mapping[str, str] | Iterable[str] = (),
    closed_stores: Iterable[str] = (),
    **keywords: Any,
) -> Forecast:
    """Makes an instance from sales by date, store, style and size. Its demand adds up to `total`.

    Several styles stand in together for a new one. `new_stores` names stores without a history, or maps each to a store
    that it is like. Dated `stock` shows which sizes were sold out. Settings may be given now, or later to `race`.
    """
    new = (
        [f"{name}={like}" for name, like in new_stores.items()]
        if isinstance(new_stores, Mapping)
        else names(new_stores)
    )
    reading, units = reading_of(sales, keywords | {"style": style}, "sales"), number("total", total, 2**63)
    result = run(
        lambda _: _native.forecast(reading, units, new, names(closed_stores)),
        lambda native, _: Forecast(native, native.notes()),
    )
    log(result.notes)
    return result


def backtest(sales: Source, until: str | datetime.date, *, top: int | None = None, **keywords: Any) -> Backtest:
    """Plans from the sales before `until` in three ways, and prices each plan on the later ones.

    It tests each `style`, or else the `top` best sellers. The time limit is for each plan, and 1 second by default.
    """
    limits, count = take_limits(keywords), number("top", top, 2**31)
    reading = reading_of(sales, keywords, "sales")
    result = run(lambda watch: _native.backtest(reading, limits, str(until), count, watch), Backtest)
    result.notes += result.to_dict()["notes"]
    log(result.notes)
    return result


def check(source: Source, plan: Source, **keywords: Any) -> Plan:
    """Checks a `Plan`, a dict or a file against its instance, and returns it with the checker's objective.

    A plan that breaks a rule, or misstates its objective, bound or status, raises `InvalidPlanError`.
    """
    reading, file = reading_of(source, keywords), file_of(plan, "plan")
    return run(lambda watch: _native.check(reading, file, watch), Plan)
