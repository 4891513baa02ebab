#!/usr/bin/env python3
"""Measures the pre-pack figures of docs/results.md. Run nothing beside it. The `peers` section needs ortools."""

import json
import math
import statistics
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from harness import ROOT, Bench, Run, cpsat, main, table

SEEDS = range(1, 21)
TARGETS = {"chain-200x6": 1338, "chain-1000x6": 2976, "chain-1000x12": 8094, "chain-300x24": 9252}
LARGE = ["chain-10000x12", "chain-2000x60", "chain-500x8-deep"]
REAL = ["black58", "blue58", "red58", "green58", "blackblue10", "blackblue58", "allcolor10", "allcolor58"]
PLANTED = ["planted-100x24", "planted-200x12"]
Row = list[object]


def find(bench: Bench, name: str) -> Path:
    return (bench.data / "prepack/real" if name in REAL else ROOT / "benchmarks/chains") / f"{name}.json"


def describe(run: Run) -> str:
    if run.objective is None:
        return "no plan"
    return f"{run.objective}, proven in {run.plan['seconds']:.2f} s" if run.proven else str(run.objective)


def peers(bench: Bench) -> None:
    def rows() -> Iterator[Row]:
        for path in (find(bench, name) for name in [*REAL, *PLANTED, *TARGETS, *LARGE]):
            peer = cpsat(path, 60)
            if peer.plan:
                (bench.scratch / "peer.json").write_text(json.dumps(peer.plan))
                bench.prepack("check", path, bench.scratch / "peer.json")
            milp = bench.race(path, 3, "--engines", "milp")
            yield [path.stem, describe(bench.race(path, 0.6)), describe(peer), describe(milp)]

    table("Against the peers", ["Instance", "race, 0.6 s", "CP-SAT, 60 s", "milp, 3 s"], rows())


def proofs(bench: Bench) -> None:
    def variant(seed: int, stores: int) -> Path:
        path, source = bench.scratch / "variant.json", find(bench, "allcolor58")
        bench.prepack("generate", "subset", source, "--stores", stores, "--shuffle", "--seed", seed, "-o", path)
        return path

    def row(name: str, limit: int, paths: Iterator[Path]) -> Row:
        runs = [bench.race(path, limit, "--seed", seed) for seed, path in zip(SEEDS, paths, strict=True)]
        seconds = [run.plan["seconds"] if run.proven else math.inf for run in runs]
        return [name, limit, sum(run.proven for run in runs), statistics.median(seconds), max(seconds)]

    def rows() -> Iterator[Row]:
        for name, limit in [("allcolor58", 10), ("allcolor10", 10), ("planted-200x12", 5), ("planted-100x24", 5)]:
            yield row(name, limit, (find(bench, name) for _ in SEEDS))
        yield row("allcolor58, shuffled, no groups", 15, (variant(seed, 58) for seed in SEEDS))
        yield row("10 to 50 of its stores, likewise", 15, (variant(seed, 10 + seed % 5 * 10) for seed in SEEDS))

    table("Time to a proven optimum", ["Instance", "Limit, s", "Proven, of 20", "Median, s", "Slowest, s"], rows())


def chains(bench: Bench) -> None:
    def rows() -> Iterator[Row]:
        for name, target in TARGETS.items():
            short = [bench.race(find(bench, name), 5, "--seed", seed) for seed in SEEDS[:9]]
            medians = [statistics.median(run.at(seconds) or math.inf for run in short) for seconds in [1, 5]]
            reached = sum((run.at(5) or math.inf) <= target for run in short)
            long = bench.race(find(bench, name), 60)
            yield [name, target, *medians, reached, describe(long), long.plan["bound"]]

    headers = ["Instance", "Target", "1 s, median", "5 s, median", "Reach it in 5 s, of 9", "60 s", "Bound"]
    table("Chains", headers, rows())


def scale(bench: Bench) -> None:
    def instances() -> Iterator[tuple[str, Path]]:
        yield from ((name, find(bench, name)) for name in LARGE)
        path, shape = bench.scratch / "largest.json", ["--stores", 10_000, "--colours", 10, "--max-pack-types", 24]
        for name, depth in [("10,000 by 60, 24 types", []), ("The same at depth 8", ["--depth", 8])]:
            bench.prepack("generate", "chain", *shape, *depth, "-o", path)
            yield name, path

    def rows() -> Iterator[Row]:
        for name, path in instances():
            run = bench.race(path, 120)
            early = 100 * ((run.at(10) or math.inf) / run.plan["objective"] - 1)
            yield [name, run.at(1), run.at(10), run.objective, early, run.wall_seconds - 120, run.mebibytes]

    headers = ["Instance", "1 s", "10 s", "120 s", "10 s above 120 s, %", "Overrun, s", "Peak MiB"]
    table("Large chains", headers, rows())


def rules(bench: Bench) -> None:
    base = json.loads(find(bench, "chain-2000x60").read_text())
    items = base["items"]

    def with_supply(share: float, limited: range) -> dict[str, object]:
        supplies = {i: int(share * sum(store["demand"][i] for store in base["stores"])) for i in limited}
        return {"items": [{**item, "supply": supplies[i]} if i in supplies else item for i, item in enumerate(items)]}

    def race(changes: dict[str, object]) -> Run:
        (bench.scratch / "ruled.json").write_text(json.dumps({**base, **changes}))
        return bench.race(bench.scratch / "ruled.json", 10)

    def rows() -> Iterator[Row]:
        free = race({})
        yield ["None", free.at(1), free.objective]
        given = [{"name": f"given {place}", "units": units} for place, units in enumerate(free.plan["packs"][:2])]
        cases: dict[str, dict[str, object]] = {
            "Two of those packs fixed": {"fixed_packs": given},
            "At most 12 types for a store": {"max_types_per_store": 12},
            "Supply for 70% of one item's demand": with_supply(0.7, range(2, 3)),
            "Supply for 85% of every item's demand": with_supply(0.85, range(len(items))),
        }
        for name, changes in cases.items():
            run = race(changes)
            yield [name, run.at(1), run.objective]

    table("chain-2000x60 under rules that tie its packs together", ["Rule", "1 s", "10 s"], rows())


def overhead(bench: Bench) -> None:
    def rows() -> Iterator[Row]:
        for name, target in [("allcolor10", 6), ("planted-100x24", 0), ("chain-1000x6", 2976), ("chain-300x24", 8400)]:
            means = []
            for engines in [[], ["--engines", "search"]]:
                runs = [bench.race(find(bench, name), 10, "--seed", s, "--target", target, *engines) for s in SEEDS]
                means.append(statistics.geometric_mean(run.plan["seconds"] for run in runs))
            yield [name, target, *means, means[0] / means[1]]

    table("The race against `search` alone", ["Instance", "Cost", "race, s", "search, s", "Ratio"], rows())


def baseline(bench: Bench) -> None:
    """This binary beside another, turn about. With one thread and a work limit, equal methods do the same work."""
    if bench.baseline is None:
        return print("\nThe section `baseline` needs --baseline.", file=sys.stderr)
    binaries = [replace(bench, binary=bench.baseline), bench]

    def row(name: str, label: str, options: list[object]) -> Row:
        seconds: list[list[float]] = [[], []]
        # Times on two cores vary severalfold from run to run, so this takes many seeds.
        for seed in range(1, 61 if "--threads" not in options else 11):
            for place in (seed % 2, 1 - seed % 2):
                seconds[place].append(
                    binaries[place].race(find(bench, name), 30, "--seed", seed, *options).wall_seconds
                )
        theirs, ours = map(statistics.geometric_mean, seconds)
        return [name, label, theirs, ours, ours / theirs]

    cases: list[tuple[str, str, list[object]]] = [
        ("allcolor58", "A proof", []),
        ("allcolor58", "A proof, on one thread", ["--threads", 1, "--work-limit", 30_000_000]),
        ("chain-1000x12", "A cost of 8400", ["--target", 8400]),
        ("chain-1000x12", "2,000,000 work units, on one thread", ["--threads", 1, "--work-limit", 2_000_000]),
    ]
    table("Against a baseline", ["Instance", "To", "Baseline, s", "This, s", "Ratio"], (row(*case) for case in cases))


if __name__ == "__main__":
    main(__doc__, {section.__name__: section for section in [peers, proofs, chains, scale, rules, overhead, baseline]})
