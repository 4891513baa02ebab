#!/usr/bin/env python3
"""Measures the suitcase figures of docs/results.md. Run nothing beside it. The `generated` section needs ortools."""

import csv
import sys
from collections.abc import Iterator

from harness import ROOT, Bench, main, measure, table

PEER_SECONDS = 4
PAPER = {"bin_packing": [4968, 19880, 79678], "knapsack": [2106, 4611, 9906], "mix": [5998, 7230, 16907]}


def reference(bench: Bench) -> None:
    runs = ((path.stem, bench.race(path, 10)) for path in sorted(bench.data.glob("suitcase/reference/*.dat")))
    rows = ([name, run.objective, "yes" if run.proven else "no", run.plan["seconds"]] for name, run in runs)
    table("Reference instances", ["Instance", "Price", "Proven", "Seconds"], rows)


def generated(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        for kind, published in PAPER.items():
            for size, best in zip([50, 100, 200], published, strict=True):
                path, copy = bench.data / f"suitcase/generated/{kind}-{size}-2.dat", bench.scratch / "copy.json"
                bench.prepack("convert", path, "-o", copy)
                peer = measure([sys.executable, ROOT / "benchmarks/suitcase_cpsat.py", copy, PEER_SECONDS])
                run = bench.race(path, 60)
                proof = run.plan["seconds"] if run.proven else None
                yield [f"{kind} {size}", best, peer.objective, run.at(4), run.objective, run.plan["bound"], proof]

    headers = ["Instance", "Paper's best", f"CP-SAT, {PEER_SECONDS} s", "race, 4 s", "race, 60 s", "Bound", "Proof, s"]
    table("The paper's Table 2", headers, rows())


def classic(bench: Bench) -> None:
    with (bench.data / "suitcase/classic/reference.csv").open() as file:
        published = {row["name"]: float(row["best"]) for row in csv.DictReader(file)}
    rows: list[list[object]] = []
    for label, flags in [
        ("race, one core", ["--threads", 1]),
        ("race", []),
        ("search, one core", ["--threads", 1, "--engines", "search"]),
    ]:
        runs = {name: bench.race(bench.data / f"suitcase/classic/{name}.json", 3, *flags) for name in published}
        missed = [f"{name} {run.objective}" for name, run in runs.items() if (run.objective or 0) < published[name]]
        better = [f"{name} {run.objective}" for name, run in runs.items() if (run.objective or 0) > published[name]]
        unproven = [name for name, run in runs.items() if not run.proven]
        rows.append([label, len(runs) - len(missed), len(runs) - len(unproven), ", ".join(missed), ", ".join(better)])
    table("The 42 classic instances, 3 s each", ["Method", "Matched", "Proven", "Missed", "Bettered"], rows)


if __name__ == "__main__":
    main(__doc__, {section.__name__: section for section in [reference, generated, classic]})
