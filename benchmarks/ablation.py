#!/usr/bin/env python3
"""Leaves each operator and mechanism of `search` out in turn, for docs/results.md.

Every run has one thread and a work limit, so the figures repeat exactly.
"""

import math
import os
import statistics
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import ROOT, Bench, main, measure, table

SEEDS = range(1, 5)
WORK = 800_000

# Each instance, with the parts of `search` that run on it and are left out in turn.
REGIMES = {
    "real/allcolor58": "decompose replace reshape balance polish",
    "chains/chain-1000x12": "replace reshape balance polish elite",
    "field/shoes-rainbow": "decompose reshape balance polish elite sharing restarts",
    "field/kids-deep": "screen",
    "field/shoes-two-a-store": "subsets balance",
    "depth 8": "reshape balance refit",
    "field/herbs-3": "recount",
    "field/orders-4x16": "recount polish restarts",
    "orders/cover-I013": "plates",
    "mixed/tees-given": "balance",
    "mixed/mixed-16": "balance",
    "together/total-and-supply-204": "balance pool",
    "together/slack-supply-2000": "balance first-plan",
}


def instance(bench: Bench, name: str) -> Path:
    if "/" not in name:
        # A generated chain has a tight overstock limit.
        path = bench.scratch / "tight.json"
        bench.prepack("generate", "chain", "--stores", 300, "--depth", name.split()[1], "-o", path)
        return path
    return (ROOT / "benchmarks" if name.startswith("chains") else bench.data / "prepack") / f"{name}.json"


def mean_cost(bench: Bench, path: Path, without: str) -> float:
    setting = "decompose=no" if without == "decompose" else f"without={without}"
    command = [bench.binary, "solve", path, "--engine", "search", "--set", setting, "--threads", 1, "--json", "--quiet"]

    def cost(seed: int) -> float:
        objective = measure([*command, "--work-limit", WORK, "--seed", seed]).objective
        return math.inf if objective is None else objective

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return statistics.mean(pool.map(cost, SEEDS))


def ablation(bench: Bench) -> None:
    def row(name: str, parts: str) -> list[object]:
        path = instance(bench, name)
        whole = mean_cost(bench, path, "none")
        costs = {part: mean_cost(bench, path, part) for part in parts.split()}
        changes = (f"{part} {100 * (cost - whole) / max(whole, 1):+.1f}%" for part, cost in costs.items())
        return [name, whole, ", ".join(changes)]

    rows = (row(name, parts) for name, parts in REGIMES.items())
    table("Mean cost, and its change without", ["Instance", "Cost", "Without"], rows)


if __name__ == "__main__":
    main(__doc__, {"ablation": ablation})
