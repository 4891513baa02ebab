#!/usr/bin/env python3
"""Measures short races on everyday instances and seasons under mixed rules. Run nothing beside it.

With --baseline, that binary runs the same races. Every plan must pass `prepack check`. To tune on some generated
instances and report on others, change --first-seed.
"""

import argparse
import hashlib
import json
import math
import statistics
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from field import CHAINS, Row, beside, builds, known
from harness import Bench, main, table

CHAIN_BEST = 7745
# Every plan stays valid, and costs no more, when one of these rules is lifted. That is not so for loose units, say.
LIFTABLE_RULES = {
    *("budget", "shared_packs", "supply", "total_units", "overbuy", "min_order", "min_group_units", "reserve"),
    *("overstock_limit", "understock_limit", "presentation_minimum", "minimum", "ship_without_demand"),
    *("max_types_per_store", "max_copies", "min_per_pack", "max_per_pack", "max_pack_weight"),
    *("handling_cost", "pack_type_cost"),
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=int, help="the instances of a section (default: all, 100 fresh, 30 seasons)")
    parser.add_argument("--first-seed", type=int, default=1001, help="the seed of the first generated instance")
    parser.add_argument("--rules", help="the rules of the generated instances (default: drawn for each)")
    parser.add_argument("--seeds", type=int, help="the races on each instance (default: 5, 1 a season, 10 the chain)")
    parser.add_argument("--reference-seconds", type=float, default=20, help="the long race's time; 0 for none")
    parser.add_argument("--references", type=Path, help="a JSON file that keeps the best costs between runs")
    parser.add_argument("--no-lifting", action="store_true", help="do not race the seasons with each rule lifted")


def cost(bench: Bench, build: Bench, instance: Path, seconds: float, *options: object) -> float:
    """The cost that a build's race reaches, once the binary under test has checked its plan. Infinite without one."""
    run = build.race(instance, seconds, *options)
    if "status" not in run.plan:
        sys.exit(f"{build.binary} failed on {instance.stem}")
    if run.objective is None:
        return math.inf
    plan = bench.scratch / "plan.json"
    plan.write_text(json.dumps(run.plan))
    check = subprocess.run([bench.binary, "check", instance, plan], capture_output=True, text=True)
    if check.returncode != 0:
        sys.exit(f"{build.binary} gave an invalid plan for {instance.stem}: {check.stderr}")
    return run.objective


def race_seeds(bench: Bench, instance: Path, seconds: float, seeds: int, *options: object) -> list[list[float]]:
    """For each build, its cost on each seed. The builds take turns, so that a slow spell harms them alike."""
    costs: list[list[float]] = [[] for _ in builds(bench)]
    for seed in range(1, (bench.arguments.seeds or seeds) + 1):
        for build, build_costs in zip(builds(bench), costs, strict=True):
            build_costs.append(cost(bench, build, instance, seconds, "--seed", seed, *options))
    return costs


def excess(reached: float, best: float) -> float:
    """By how many percent a cost is above the best."""
    if reached == best:
        return 0.0
    return 100 * (reached / best - 1) if best > 0 else math.inf


def percent(value: float) -> str:
    return f"{value:.2f}" if value < math.inf else "no plan"


def amount(value: float) -> str:
    return str(round(value, 2)) if value < math.inf else "no plan"


def reference(bench: Bench, instance: Path, reached: float) -> float:
    """The least of the cost `reached`, a long race's, and what the file of references has for this very instance."""
    path, seconds = bench.arguments.references, bench.arguments.reference_seconds
    entries = json.loads(path.read_text()) if path and path.exists() else {}
    key = f"{instance.stem} {hashlib.sha256(instance.read_bytes()).hexdigest()[:12]}"
    entry = entries.get(key, {"best": None, "seconds": 0})
    best = reached if entry["best"] is None else min(reached, float(entry["best"]))
    if seconds > entry["seconds"]:
        best = min(best, cost(bench, bench, instance, seconds, "--seed", 0))
    if path:
        entries[key] = {"best": best if best < math.inf else None, "seconds": max(seconds, entry["seconds"])}
        path.write_text(json.dumps(entries, indent=1, sort_keys=True))
    return best


@dataclass
class Result:
    """The short races on one instance."""

    instance: Path
    best: float
    costs_by_build: list[list[float]]

    def excesses(self, build: int) -> list[float]:
        """Each seed's excess over the best. There are none if no race has found a plan."""
        return [excess(reached, self.best) for reached in self.costs_by_build[build] if self.best < math.inf]

    def row(self) -> Row:
        figures = [", ".join(map(percent, self.excesses(build))) for build in range(len(self.costs_by_build))]
        return [self.instance.stem, amount(self.best), *figures]


def summary(name: str, excesses: Sequence[float], margins: Sequence[int]) -> Row:
    with_plan = [value for value in excesses if value < math.inf]
    within = [sum(value <= margin for value in excesses) for margin in margins]
    mean = statistics.mean(with_plan) if with_plan else None
    return [name, len(excesses), *within, len(excesses) - len(with_plan), mean, max(with_plan, default=None)]


def summarise(title: str, excesses_by_build: Sequence[Sequence[float]], margins: Sequence[int]) -> None:
    headers = ["Build", "Races", *(f"Within {margin}%" for margin in margins), "No plan", "Mean, %", "Worst, %"]
    named = zip(["Race", "Baseline"], excesses_by_build, strict=False)
    table(title, headers, (summary(name, excesses, margins) for name, excesses in named))


def report(bench: Bench, title: str, results: Iterable[Result], margins: Sequence[int]) -> None:
    """Prints each result as it comes, and then a summary for each build."""
    excesses_by_build: list[list[float]] = [[] for _ in builds(bench)]

    def rows() -> Iterator[Row]:
        for result in results:
            for build, excesses in enumerate(excesses_by_build):
                excesses.extend(result.excesses(build))
            yield result.row()

    beside(bench, f"{title}: each seed's excess over the best, in %", ["Instance", "Best", "Race"], rows())
    summarise(f"{title}: in all", excesses_by_build, margins)


def generate(bench: Bench, kind: str, seed: int, rules: str | None) -> Path:
    """Writes a generated instance to a file that has its name, which ends with its rules."""
    path = bench.scratch / "generated.json"
    bench.prepack("generate", kind, "--seed", seed, *(["--rules", rules] if rules else []), "-o", path)
    return path.replace(path.with_stem(json.loads(path.read_text())["name"]))


def generated_seeds(bench: Bench, count: int) -> range:
    return range(bench.arguments.first_seed, bench.arguments.first_seed + (bench.arguments.count or count))


def race_generated(bench: Bench, kind: str, seed: int, seconds: float, seeds: int) -> Result:
    instance = generate(bench, kind, seed, bench.arguments.rules)
    costs = race_seeds(bench, instance, seconds, seeds)
    return Result(instance, reference(bench, instance, min(map(min, costs))), costs)


def mixed(bench: Bench) -> None:
    instances = list(known(bench, "mixed").items())[: bench.arguments.count]
    results = (Result(path, best, race_seeds(bench, path, 1, 5)) for path, best in instances)
    report(bench, "prepack/mixed, 1 s", results, [1, 3])


def fresh(bench: Bench) -> None:
    results = (race_generated(bench, "everyday", seed, 1, 5) for seed in generated_seeds(bench, 100))
    report(bench, "Generated everyday instances, 1 s", results, [1, 3])


def lifting(bench: Bench, results_by_seed: dict[int, Result]) -> None:
    """Races each season again with each of its rules lifted, and compares that with the same race under the rule."""
    rises_by_build: list[list[float]] = [[] for _ in builds(bench)]

    def row(seed: int, result: Result, lifted: str, kept: list[str]) -> Row:
        costs = race_seeds(bench, generate(bench, "season", seed, ",".join(kept) or "none"), 2, 1)
        figures = []
        for rises, without_rule, with_rule in zip(rises_by_build, costs, result.costs_by_build, strict=True):
            pairs = zip(without_rule, with_rule, strict=True)
            new_rises = [excess(after, before) for after, before in pairs if before < math.inf]
            rises.extend(new_rises)
            figures.append(", ".join(map(percent, new_rises)))
        return [result.instance.stem, lifted, *figures]

    def rows() -> Iterator[Row]:
        for seed, result in results_by_seed.items():
            rules = result.instance.stem.split("+")[1:]
            for lifted in sorted(LIFTABLE_RULES.intersection(rules)):
                yield row(seed, result, lifted, [rule for rule in rules if rule != lifted])

    beside(bench, "Lifting a rule: the rise in cost, in %", ["Season", "Lifted", "Race"], rows())
    summarise("Lifting a rule: in all", rises_by_build, [1])


def seasons(bench: Bench) -> None:
    results_by_seed: dict[int, Result] = {}

    def results() -> Iterator[Result]:
        for seed in generated_seeds(bench, 30):
            results_by_seed[seed] = race_generated(bench, "season", seed, 2, 1)
            yield results_by_seed[seed]

    report(bench, "Generated seasons, 2 s", results(), [2])
    if not bench.arguments.no_lifting:
        lifting(bench, results_by_seed)


def faults(bench: Bench) -> None:
    def row(plan: Path) -> Row:
        season = plan.with_name(plan.name.replace(".plan", ""))
        options: list[object] = ["--keep", plan, "--keep-styles", "y2"] if season.stem == "keep" else []
        figures = [", ".join(map(amount, costs)) for costs in race_seeds(bench, season, 2, 1, *options)]
        return [season.stem, amount(json.loads(plan.read_text())["objective"]), *figures]

    plans = sorted((bench.data / "faults/searching").glob("*.plan.json"))
    beside(bench, "Seasons with a given plan, 2 s", ["Season", "Given plan", "Race"], map(row, plans))


def chain(bench: Bench) -> None:
    path = CHAINS / "chain-1000x12.json"
    report(bench, "A large chain, 5 s", [Result(path, CHAIN_BEST, race_seeds(bench, path, 5, 10))], [1])


if __name__ == "__main__":
    main(__doc__, {section.__name__: section for section in [mixed, fresh, seasons, faults, chain]}, add_flags)
