#!/usr/bin/env python3
"""Measures the cargo figures of docs/results.md. Run nothing beside it."""

import csv
import itertools
import json
import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import Bench, main, table

# Each configuration, with its time limit in seconds.
# The first two have the paper's windows, and eight times the default work for a step.
MATHEURISTICS = {
    "insert-and-fix:u=7:q=2:step_work=16000000": 120,
    "fractional-relax-and-fix:u=7:v=6:q=1:step_work=16000000": 120,
    "insert-and-fix": 15,
    "fractional-relax-and-fix": 15,
    "search": 1,
}
MATHEURISTIC_INSTANCES = 30
# The cubic metres of the containers that Hessler, Hintsch and Wienkamp use on these instances.
HESSLER = [
    ("30 of ten boxes", [f"n10sample{number}" for number in range(30)], 502.4),
    ("9 of 20 to 100 boxes", [f"n{boxes}sample0" for boxes in range(20, 101, 10)], 587.1),
]
WINDOWS = [("their window", "uld-narrow.csv", "--centre-on-length"), ("Paquay's window", "uld.csv")]


def first_plan(trace: list[dict[str, float]]) -> float:
    return next(step["seconds"] for step in trace if step["objective"] is not None)


def totals(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        for (window, file, *flags), (label, names, theirs) in itertools.product(WINDOWS, HESSLER):
            containers = ["--containers", bench.data / "cargo" / file, *flags]
            plans = [bench.race(bench.data / f"cargo/boxes/{name}.csv", 5, *containers).plan for name in names]
            ours = sum(plan["objective"] for plan in plans) / 1e9
            proven = sum(plan["status"] == "optimal" for plan in plans)
            slowest = max(first_plan(plan["trace"]) for plan in plans)
            yield [f"{label}, {window}", f"{theirs:.1f}", f"{ours:.1f}", 100 * (1 - ours / theirs), proven, slowest]

    headers = ["Instances", "Hessler et al., m3", "race, 5 s each", "Below, %", "Proven", "Slowest first plan, s"]
    table("Total container volume", headers, rows())


def equal_boxes(seconds: int) -> Callable[[Bench], None]:
    def section(bench: Bench) -> None:
        with (bench.data / "cargo/ivancic/reference.csv").open() as file:
            references = list(csv.DictReader(file))
        runs = [bench.race(bench.data / f"cargo/ivancic/{row['name']}.json", seconds) for row in references]
        used = [len(run.plan["containers"]) for run in runs]
        bounds = [
            round(count * run.plan["bound"] / run.plan["objective"]) for count, run in zip(used, runs, strict=True)
        ]
        theirs = [int(row["published"]) for row in references]
        differing = [f"{row['name']} {a - b:+}" for row, a, b in zip(references, used, theirs, strict=True) if a != b]
        row = [sum(used), sum(theirs), sum(bounds), sum(run.proven for run in runs), ", ".join(differing)]
        table(
            f"Ivancic's instances, {seconds} s each",
            ["Containers", "Published", "Bound", "Proven", "Differences"],
            [row],
        )

    return section


def thousand(bench: Bench) -> None:
    bench.prepack("generate", "cargo", "--boxes", 1000, "-o", bench.scratch / "many.json")
    plan = bench.race(bench.scratch / "many.json", 10).plan
    row = [first_plan(plan["trace"]), len(plan["containers"]), plan["objective"] / 1e9, plan["bound"] / 1e9]
    table("1,000 generated boxes, 10 s", ["First plan, s", "Containers", "m3", "Bound, m3"], [row])


def matheuristics(bench: Bench) -> None:
    files = [bench.data / f"cargo/boxes/n10sample{number}.csv" for number in range(MATHEURISTIC_INSTANCES)]
    with (bench.data / "cargo/uld.csv").open() as file:
        volumes = [int(row[20]) for row in csv.reader(file, delimiter=";")]

    def fill(kind: int, boxes: list[dict[str, list[int]]]) -> float:
        extents = ([high - low for low, high in zip(box["min"], box["max"], strict=True)] for box in boxes)
        return 100 * sum(x * y * z for x, y, z in extents) / volumes[kind]

    def row(engine: str) -> list[object]:
        results = Path(tempfile.mkdtemp(dir=bench.scratch))
        bench.prepack("bench", *files, "--engines", engine, "--time-limit", MATHEURISTICS[engine], "-o", results)
        runs = [json.loads(path.read_text())["result"] for path in (results / "runs").glob("*.json")]
        solved = [run for run in runs if run["plan"]]
        fills = [fill(load["type"], load["boxes"]) for run in solved for load in run["plan"]["containers"]]
        if not solved:
            return [engine, len(runs), None, None, None, None]
        volume = sum(volumes[load["type"]] for run in solved for load in run["plan"]["containers"]) / 1e9
        seconds = statistics.mean(run["seconds"] for run in solved)
        return [engine, len(runs) - len(solved), statistics.mean(fills), len(fills) / len(solved), volume, seconds]

    title = f"The {MATHEURISTIC_INSTANCES} ten-box instances, one core"
    table(title, ["Engine", "Unsolved", "Mean fill, %", "Containers", "m3", "Seconds"], map(row, MATHEURISTICS))


if __name__ == "__main__":
    sections = {section.__name__: section for section in [totals, thousand, matheuristics]}
    main(__doc__, {**sections, "ivancic": equal_boxes(5), "ivancic-60": equal_boxes(60)})
