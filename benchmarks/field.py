#!/usr/bin/env python3
"""Measures the figures of docs/results.md on real demand and rules. Run nothing beside it.

With --baseline, each row also has that binary's figure from the same run. The `orders` section needs ortools.
"""

import json
import math
import random
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness import ROOT, Bench, Run, cpsat, main, measure, table

CHAINS = ROOT / "benchmarks/chains"
PROVERS = ["bounds", "copies", "lagrangian", "milp"]
Row = list[object]


def builds(bench: Bench) -> list[Bench]:
    """The bench with the binary under test, and again with the baseline if there is one."""
    return [bench, *([replace(bench, binary=bench.baseline)] if bench.baseline else [])]


def beside(bench: Bench, title: str, headers: Sequence[str], rows: Iterator[Row]) -> None:
    table(title, [*headers, *(["Baseline"] if bench.baseline else [])], rows)


def for_builds(bench: Bench, figure: Callable[[Bench], object]) -> Row:
    return [figure(build) for build in builds(bench)]


def known(bench: Bench, folder: str) -> dict[Path, float]:
    """Each instance of the folder, with its best known cost."""
    best = json.loads((bench.data / "prepack" / folder / "best.json").read_text())
    return {bench.data / "prepack" / folder / f"{name}.json": entry["best"] for name, entry in best.items()}


def describe(run: Run) -> str:
    if run.proven:
        return f"{run.objective}, proven in {run.plan['seconds']:.2f} s"
    return f"{run.objective}, bound {run.plan.get('bound')}" if run.objective is not None else "no plan"


def orders(bench: Bench) -> None:
    def row(path: Path, best: float) -> Row:
        peer = cpsat(path, 10)
        return [path.stem, best, describe(peer), *for_builds(bench, lambda build: describe(build.race(path, 10)))]

    few = (item for item in known(bench, "field").items() if len(json.loads(item[0].read_text())["stores"]) < 10)
    beside(bench, "A few deep orders, 10 s", ["Instance", "Optimum", "CP-SAT", "Race"], (row(*item) for item in few))


def seeds(bench: Bench) -> None:
    def row(path: Path, best: float) -> Row:
        def figure(build: Bench) -> str:
            costs = [build.race(path, 2, "--seed", seed).objective or math.inf for seed in range(1, 11)]
            return f"{sum(cost <= 1.005 * best for cost in costs)}: {min(costs)} to {max(costs)}"

        return [path.stem, str(best), *for_builds(bench, figure)]

    many = (item for item in known(bench, "field").items() if len(json.loads(item[0].read_text())["stores"]) >= 10)
    title = "Seeds of ten within 0.5% of the best known in 2 s, and their costs"
    beside(bench, title, ["Instance", "Best known", "Race"], (row(*item) for item in many))


def changed(bench: Bench, path: Path, change: Callable[[dict[str, Any]], None]) -> Path:
    instance = json.loads(path.read_text())
    change(instance)
    (bench.scratch / path.name).write_text(json.dumps(instance))
    return bench.scratch / path.name


def proofs(bench: Bench) -> None:
    def row(name: str, path: Path, seconds: int) -> Row:
        return [name, seconds, *for_builds(bench, lambda build: describe(build.race(path, seconds)))]

    def rows() -> Iterator[Row]:
        yield row("shoes-lots", bench.data / "prepack/field/shoes-lots.json", 3)
        lots = changed(bench, CHAINS / "chain-1000x6.json", lambda instance: instance.update(max_types_per_store=1))
        yield row("chain-1000x6, one type a store", lots, 3)
        yield row("shoes-solid", bench.data / "prepack/field/shoes-solid.json", 10)

    beside(bench, "Proofs and bounds", ["Instance", "Limit, s", "Race"], rows())


def scarce(bench: Bench) -> None:
    def row(path: Path, best: float) -> Row:
        arguments = ["allocate", path, "--time-limit", 3, "--json", "--quiet"]
        return [path.stem, best, *for_builds(bench, lambda build: describe(measure([build.binary, *arguments])))]

    rows = (row(*item) for item in known(bench, "scarce").items())
    beside(bench, "Given packs under a short supply, 3 s", ["Instance", "HiGHS, 60 s", "allocate"], rows)


def plates(bench: Bench) -> None:
    def row(path: Path, best: float) -> Row:
        def figure(build: Bench) -> str:
            runs = [build.race(path, 2, "--seed", seed) for seed in range(1, 11 if build is bench else 3)]
            excess = [100 * ((run.objective or math.inf) / best - 1) for run in runs]
            gap = max(100 * (1 - run.plan["bound"] / (run.objective or math.inf)) for run in runs)
            reached = sum(percent < 1e-6 for percent in excess)
            return f"{reached} of {len(runs)}, at worst {max(excess):+.2f}%, gap {gap:.1f}%"

        return [path.stem, str(best), *for_builds(bench, figure)]

    title = "One order with many plates, 2 s: the seeds that reach the best known"
    beside(bench, title, ["Instance", "Best known", "Race"], (row(*item) for item in known(bench, "orders").items()))


def stopping(bench: Bench) -> None:
    def row(path: Path) -> Row:
        seconds = [bench.race(path, 3, "--gap", "1%", "--seed", seed).wall_seconds for seed in range(1, 6)]
        return [path.stem, statistics.median(seconds), max(seconds)]

    paths = sorted((bench.data / "prepack/forecasts").glob("*.json"))
    table("The whole command with --gap 1%, five seeds", ["Instance", "Median, s", "Slowest, s"], map(row, paths))


def small_instance(seed: int) -> dict[str, Any]:
    """A random instance of up to 4 stores, 5 items and 3 types, with each rule at a chance of one in four."""
    draw = random.Random(seed)
    count, types = draw.randint(2, 5), draw.randint(1, 3)
    items: list[dict[str, Any]] = [{"name": f"i{item}", "group": f"g{draw.randrange(2)}"} for item in range(count)]
    stores: list[dict[str, Any]] = [
        {"name": f"s{store}", "demand": draw.choices(range(9), k=count)} for store in range(draw.randint(1, 4))
    ]
    given = [{"name": "given", "units": [1, *draw.choices(range(3), k=count - 1)]}]
    rules = {
        "handling_cost": draw.choice([0.5, 1, 2]),
        "pack_type_cost": draw.randint(1, 10),
        "loose_cost": draw.choice([0.5, 2, 4]),
        "max_types_per_store": draw.randint(1, 2),
        "mix_groups": False,
        "ship_without_demand": True,
        "fixed_packs": given,
    }
    ranges = {"overstock_limit": (0, 3), "understock_limit": (1, 5), "understock_cost": (1, 9), "supply": (2, 15)}
    for field, (least, most) in {**ranges, "min_per_pack": (1, 1), "max_per_pack": (1, 3)}.items():
        if draw.random() < 0.25:
            for item in draw.sample(items, draw.randint(1, count)):
                item[field] = draw.randint(least, most)
    if draw.random() < 0.25:
        stores[0]["minimum"] = [min(units, draw.randrange(3)) for units in stores[0]["demand"]]
    base = {"max_pack_types": types, "capacities": sorted(draw.sample(range(2, 9), draw.randint(1, 3)))}
    costs = {"understock_cost": draw.choice([1, 3, 10]), "overstock_cost": draw.choice([1, 1, 2])}
    chosen = {field: value for field, value in rules.items() if draw.random() < 0.25}
    return {**base, **costs, **chosen, "items": items, "stores": stores}


def small(bench: Bench) -> None:
    def figure(build: Bench) -> str:
        seconds = []
        for seed in range(300):
            (build.scratch / "small.json").write_text(json.dumps(small_instance(seed)))
            plan = build.race(build.scratch / "small.json", 0.3).plan
            seconds += [plan["seconds"]] if plan["status"] in ("optimal", "infeasible") else []
        return f"{len(seconds)}, in a median of {statistics.median(seconds):.3f} s"

    rows: Iterator[Row] = iter([["Proven, of 300", *for_builds(bench, figure)]])
    beside(bench, "Small instances under random rules, 0.3 s", ["", "Race"], rows)


def chains(bench: Bench) -> None:
    def short_supply(instance: dict[str, Any]) -> None:
        for place, item in enumerate(instance["items"]):
            item["supply"] = int(0.85 * sum(store["demand"][place] for store in instance["stores"]))

    def row(name: str, path: Path, seconds: int) -> Row:
        def figure(build: Bench) -> str:
            return ", ".join(str(build.race(path, seconds, "--seed", seed).objective) for seed in range(1, 4))

        return [name, seconds, *for_builds(bench, figure)]

    def rows() -> Iterator[Row]:
        for name in ["chain-1000x12", "chain-300x24", "chain-500x8-deep"]:
            yield row(name, CHAINS / f"{name}.json", 10)
        yield row("chain-2000x60, supply of 85%", changed(bench, CHAINS / "chain-2000x60.json", short_supply), 10)
        path = bench.scratch / "largest.json"
        bench.prepack("generate", "chain", "--stores", 10_000, "--colours", 10, "--max-pack-types", 24, "-o", path)
        yield row("10,000 by 60, 24 types", path, 1)

    beside(bench, "Chains, three seeds", ["Instance", "Limit, s", "Race"], rows())


def allcolor58(bench: Bench) -> None:
    def figure(build: Bench) -> str:
        runs = [build.race(bench.data / "prepack/real/allcolor58.json", 10, "--seed", seed) for seed in range(201, 241)]
        seconds = [run.plan["seconds"] if run.proven else math.inf for run in runs]
        slowest = f"{max(seconds):.2f} s" if max(seconds) < math.inf else "unproven in 10 s"
        return f"{statistics.median(seconds):.2f} s, {slowest}, {sum(proof_time < 1 for proof_time in seconds)}"

    rows: Iterator[Row] = iter([["Median, slowest, and the number proven in 1 s", *for_builds(bench, figure)]])
    beside(bench, "allcolor58, 40 seeds", ["", "Race"], rows)


def deep(bench: Bench) -> None:
    def row(path: Path, best: float) -> Row:
        def figure(build: Bench) -> str:
            short = [build.race(path, 1, "--threads", 1, "--seed", seed).objective or math.inf for seed in range(1, 8)]
            costs = [build.race(path, 2, "--seed", seed).objective or math.inf for seed in range(1, 11)]
            return f"{statistics.median(short)}; {sum(cost <= 1.01 * best for cost in costs)}"

        return [path.stem, str(best), *for_builds(bench, figure)]

    targets = {path: best for path, best in known(bench, "field").items() if path.stem.endswith("-deep")}
    rows = (row(*item) for item in (targets | {CHAINS / "chain-500x8-deep.json": 15388}).items())
    title = "Deep demand: the median on one core in 1 s, and the seeds of ten within 1% in 2 s"
    beside(bench, title, ["Instance", "Best known", "Race"], rows)


def recommend(bench: Bench) -> None:
    def row(path: Path) -> Row:
        def solve(engine: str) -> Run:
            return measure([bench.binary, "solve", path, "--engine", engine, "--time-limit", 1, "--json", "--quiet"])

        advice = measure([bench.binary, "recommend", path, "--time-limit", 1, "--json"])
        run = solve(advice.plan["engine"])
        others = [] if run.proven else [name for name in PROVERS if solve(name).proven]
        return [path.stem, advice.plan["engine"], advice.wall_seconds, describe(run), ", ".join(others)]

    folders = [bench.data / "prepack" / name for name in ["real", "field", "orders", "forecasts"]]
    paths = [path for folder in folders for path in sorted(folder.glob("*.json")) if path.stem != "best"]
    table("recommend", ["Instance", "Engine", "Seconds", "In 1 s", "Proofs that it missed"], map(row, paths))


if __name__ == "__main__":
    sections = [orders, seeds, proofs, scarce, plates, stopping, small, chains, allcolor58, deep, recommend]
    main(__doc__, {section.__name__: section for section in sections})
