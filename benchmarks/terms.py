#!/usr/bin/env python3
"""Measures the figures of docs/results.md on the limits that tie stores together. Run nothing beside it.

If the folder of data has a `check_plan.py`, each plan must pass that too.
"""

import json
import random
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from field import Row, beside, changed, for_builds, known, small_instance
from harness import Bench, Run, main, measure, table

SEEDS = range(1, 6)


def checked(bench: Bench, instance: Path, run: Run) -> Run:
    checker = bench.data / "check_plan.py"
    if checker.exists() and run.objective is not None:
        (bench.scratch / "plan.json").write_text(json.dumps(run.plan))
        command: list[str | Path] = [sys.executable, checker, instance, bench.scratch / "plan.json"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return run


def gap(run: Run) -> float:
    return 100 * (1 - float(run.plan["bound"]) / run.objective) if run.objective else float("inf")


def first_plan(run: Run) -> float:
    """The seconds to a plan within 20% of the last. A plan that ships nothing is often valid, but of no use."""
    steps = [step for step in run.plan["trace"] if step.get("objective") is not None]
    useful = [step for step in steps if step["objective"] < 1.2 * steps[-1]["objective"]]
    return float(useful[0]["seconds"]) if useful else float("inf")


def with_terms(seed: int) -> dict[str, Any]:
    """A small instance with each of the vendor's terms, too, at a chance of three in ten."""
    instance, draw = small_instance(seed), random.Random(-1 - seed)
    demand = sum(sum(store["demand"]) for store in instance["stores"])
    least = int(demand * draw.uniform(0.5, 1.1))
    terms = {
        "min_order": draw.randint(2, 6),
        "min_group_units": draw.randint(2, 12),
        "budget": round(2.5 * demand * draw.uniform(0.4, 1.1), 1),
        "total_units": {"min": least, "max": least + draw.choice([0, 2, 6])},
        "max_copies": draw.randint(2, 3),
        "max_pack_weight": round(max(instance["capacities"]) * draw.uniform(0.6, 1.1), 1),
    }
    instance |= {"unit_cost": 2.5} | {field: value for field, value in terms.items() if draw.random() < 0.3}
    for item in instance["items"]:
        item["weight"] = draw.choice([0.3, 0.5, 1, 1.5])
        rules = {"unit_cost": 1, "presentation_minimum": draw.randint(1, 2)}
        item |= {field: value for field, value in rules.items() if draw.random() < 0.1}
    for pack in instance.get("fixed_packs", []):
        pack["available"] = draw.randint(0, 3)
    return instance


def small(bench: Bench) -> None:
    def row(name: str, cases: list[dict[str, Any]]) -> Row:
        seconds, wrong, path = [], 0, bench.scratch / "small.json"
        for case in cases:
            path.write_text(json.dumps(case["instance"]))
            run = checked(bench, path, bench.race(path, 1))
            if run.plan["status"] in ("optimal", "infeasible"):
                seconds.append(run.plan["seconds"])
                optimum = case.get("optimum", run.objective)
                wrong += (optimum is None) != (run.objective is None) or abs(
                    (optimum or 0) - (run.objective or 0)
                ) > 1e-6
        return [name, len(cases), len(seconds), wrong, statistics.median(seconds), max(seconds)]

    def rows() -> Iterator[Row]:
        lines = (bench.data / "prepack/small-terms.jsonl").read_text().splitlines()
        yield row("small-terms.jsonl", [json.loads(line) for line in lines])
        yield row("Random", [{"instance": with_terms(seed)} for seed in range(500)])

    table("Small instances, 1 s", ["Set", "Instances", "Proven", "Wrong", "Median, s", "Slowest, s"], rows())


def given(bench: Bench) -> None:
    def row(path: Path, best: float) -> Row:
        run = checked(bench, path, measure([bench.binary, "allocate", path, "--time-limit", 3, "--json", "--quiet"]))
        return [path.stem, best, run.objective, run.plan["bound"], first_plan(run)]

    headers = ["Instance", "HiGHS, 30 s", "allocate", "Bound", "First useful plan, s"]
    table("Given packs under terms, 3 s", headers, (row(*item) for item in known(bench, "terms").items()))


def together(bench: Bench) -> None:
    def row(path: Path, best: float) -> Row:
        def figure(build: Bench) -> str:
            runs = [checked(build, path, build.race(path, 2, "--seed", seed)) for seed in SEEDS]
            costs = [run.objective for run in runs if run.objective is not None]
            if len(costs) < len(runs):
                return f"a plan on {len(costs)} seeds"
            return f"{min(costs):.1f} to {max(costs):.1f} ({max(map(first_plan, runs)):.2f} s)"

        return [path.stem, f"{best:.1f}", *for_builds(bench, figure)]

    title = "Rules together, five seeds of 2 s, with the longest wait for a useful plan"
    beside(bench, title, ["Instance", "Best known", "Race"], (row(*item) for item in known(bench, "together").items()))


def forecasts(bench: Bench) -> None:
    def add_terms(instance: dict[str, Any]) -> None:
        demand = round(sum(sum(store["demand"]) for store in instance["stores"]))
        for item in instance["items"][::3]:
            item["unit_cost"] = 12.5
        window = {"min": int(0.9 * demand), "max": int(1.05 * demand)}
        instance.update(min_order=100, unit_cost=10, budget=10.5 * demand, total_units=window)

    def row(source: Path) -> Row:
        path = changed(bench, source, add_terms)
        runs = [checked(bench, path, bench.race(path, 1, "--seed", seed)) for seed in SEEDS]
        return [path.stem, max(map(first_plan, runs)), max(map(gap, runs))]

    title = "Forecasts with a minimum order, a budget and a total, the worst of five seeds of 1 s"
    rows = map(row, sorted((bench.data / "prepack/forecasts").glob("*.json")))
    table(title, ["Instance", "First useful plan, s", "Gap, %"], rows)


if __name__ == "__main__":
    main(__doc__, {section.__name__: section for section in [small, given, together, forecasts]})
