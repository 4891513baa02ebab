#!/usr/bin/env python3
"""Times the installed Python package beside the binary, for docs/results.md. Run nothing beside it."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import prepack
from harness import Bench, main, table

SECONDS = 60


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


if __name__ == "__main__":
    main(__doc__, {"proofs": proofs})
