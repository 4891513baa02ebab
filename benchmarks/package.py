#!/usr/bin/env python3
"""Times the installed Python package beside the binary, for docs/results.md. Run nothing beside it.

The section `pricing` needs `cargo build --release --example pricing`, and no public data.
"""

import json
import math
import statistics
import subprocess
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy
import prepack
from harness import ROOT, Bench, main, table

SECONDS = 60

PRICED_CHAINS = ["chain-200x6", "planted-200x12", "planted-100x24", "chain-1000x12", "chain-300x24"]
CALLS = 200
ROUNDS = 15


def proofs(bench: Bench) -> None:
    path = bench.data / "prepack/real/allcolor58.json"

    def in_python(seed: int) -> tuple[float, bool]:
        started = time.monotonic()
        plan = prepack.race(path, seed=seed, time_limit=SECONDS)
        return time.monotonic() - started, plan.status == "optimal"

    def in_binary(seed: int) -> tuple[float, bool]:
        run = bench.race(path, SECONDS, "--seed", seed)
        return run.wall_seconds, run.proven

    def row(label: str, runs: list[tuple[float, bool]]) -> list[object]:
        seconds, proven = zip(*runs, strict=True)
        return [label, f"{sum(proven)} of {len(runs)}", statistics.geometric_mean(seconds)]

    pairs = [(in_binary(seed), in_python(seed)) for seed in range(20)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(in_python, range(4)))
    rows = [row(label, [pair[side] for pair in pairs]) for side, label in enumerate(["Binary", "Python"])]
    table("allcolor58", ["Run by", "Proven", "Geometric mean, s"], [*rows, row("Four Python threads", together)])


def microseconds_to_price(allocator: prepack.Allocator, packs: Any) -> float:
    return min(timeit.repeat(lambda: allocator.cost(packs), number=CALLS, repeat=ROUNDS)) * 1e6 / CALLS


class Timer(prepack.Engine):
    """Prices packs within a race, where the work is also reported to the lane."""

    def __init__(self, packs: list[list[int]]):
        self.packs = packs
        self.microseconds = math.nan

    def run(self, instance: prepack.Instance, seed: int, context: prepack.Context) -> None:
        self.microseconds = microseconds_to_price(prepack.Allocator(instance), self.packs)


def pricing(bench: Bench) -> None:
    def row(path: Path) -> list[object]:
        packs = prepack.solve(path, "search", threads=1, work_limit=200_000).packs or []
        packs_file = bench.scratch / "packs.json"
        packs_file.write_text(json.dumps(packs))
        command = [bench.binary.parent / "examples/pricing", path, packs_file, CALLS, ROUNDS]
        cost, in_rust = map(float, subprocess.check_output([str(word) for word in command]).split())
        allocator = prepack.Allocator(path)
        assert allocator.cost(packs) == cost
        timer = Timer(packs)
        prepack.solve(path, timer, time_limit=600)
        in_python = [microseconds_to_price(allocator, given) for given in (packs, numpy.array(packs))]
        extra = [microseconds - in_rust for microseconds in (*in_python, timer.microseconds)]
        return [path.stem, f"{len(packs)} x {len(packs[0])}", in_rust, *extra]

    paths = [ROOT / "instances/tees.json", *(ROOT / f"benchmarks/chains/{name}.json" for name in PRICED_CHAINS)]
    headers = ["Instance", "Packs x items", "Rust", "More from lists", "More from an array", "More in a race"]
    table("Microseconds to price packs", headers, map(row, paths))


if __name__ == "__main__":
    main(__doc__, {"proofs": proofs, "pricing": pricing})
