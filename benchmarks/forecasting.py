#!/usr/bin/env python3
"""Measures the figures of docs/results.md on forecasts and uncertain demand. Run nothing beside it."""

import csv
import gzip
import random
from collections.abc import Callable, Iterator

from harness import Bench, main, measure, table

Record = dict[str, str]
# For each history of sales: the date to plan from, the pack sizes, and how to read a row's date, style and units.
HISTORIES: dict[str, tuple[str, str, Callable[[Record], tuple[str, str, int]]]] = {
    "footwear": ("2023-01-01", "4,6,8", lambda row: (row["month"], row["style"], int(row["units"]))),
    "marketplace": ("2022-05-16", "4,6,8", lambda row: (row["week"], row["category"], int(row["units"]))),
    "underwear": (
        "2005-05-01",
        "24,36,48",
        lambda row: (row["date"], row["style"], round(float(row["units"]) * (12 if row["unit"] == "dozen" else 1))),
    ),
}


def backtests(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        for name, (until, capacities, parts) in HISTORIES.items():
            path = bench.scratch / f"{name}.csv"
            with gzip.open(bench.data / f"sales/{name}.csv.gz", "rt") as source, path.open("w") as file:
                writer = csv.writer(file)
                writer.writerow(["date", "style", "units", "store", "size"])
                sized = (row for row in csv.DictReader(source) if row["size"])
                writer.writerows([*parts(row), row["store"], row["size"]] for row in sized)
            for shortage in (3, 10):
                costs = ["--understock-cost", shortage, "--overstock-cost", 1, "--max-pack-types", 3]
                command = [bench.binary, "backtest", path, "--until", until, "--capacities", capacities, *costs]
                styles = measure([*command, "--json"]).plan["styles"]
                history, ratio, ours = (
                    sum(style[way] for style in styles) for way in ("history", "ratio_pack", "forecast")
                )
                wins = sum(style["forecast"] < min(style["history"], style["ratio_pack"]) for style in styles)
                yield [name, shortage, history, ratio, ours, 100 * (1 - ours / history), f"{wins} of {len(styles)}"]

    table("Realised cost", ["Sales", "Shortage", "History", "Ratio pack", "Forecast", "Saving, %", "Cheapest"], rows())


def uncertain(bench: Bench) -> None:
    path, flags = bench.data / "prepack/field/shoes-light.json", ["--uncertainty", "negative-binomial:2"]
    runs = (bench.race(path, 1, *flags, "--seed", seed) for seed in range(3))
    table("shoes-light under uncertainty, 1 s", ["Cost", "Bound"], ([run.objective, run.plan["bound"]] for run in runs))


def million(bench: Bench) -> None:
    draw, path = random.Random(1), bench.scratch / "sales.csv"
    with path.open("w") as file:
        file.write("Date,Store,Style,Colour,Size,Qty\n")
        for _ in range(1_000_000):
            date, store = f"2026-{draw.randint(1, 12):02}-{draw.randint(1, 28):02}", draw.randrange(2000)
            item = f"Y{draw.randrange(200)},{draw.choice(['Black', 'White'])},{draw.choice(['S', 'M', 'L', 'XL'])}"
            file.write(f"{date},Store {store},{item},{draw.choice([1, 1, 1, 1, 2, -1])}\n")
    run = measure([bench.binary, "forecast", path, "--style", "Y1"])
    table("A million rows of sales", ["Stores", "Seconds"], [[len(run.plan["stores"]), run.wall_seconds]])


if __name__ == "__main__":
    main(__doc__, {section.__name__: section for section in [backtests, uncertain, million]})
