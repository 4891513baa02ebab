#!/usr/bin/env python3
"""Measures reading, batches and the stated limits for docs/results.md. Run nothing beside it."""

import json
import random
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from harness import Bench, main, measure, table

SETTINGS = ["--capacities", "4,6,8", "--max-pack-types", 3, "--understock-cost", 10, "--overstock-cost", 1]
MEMORY_CAP = 4 << 30
Row = list[object]


def write_long(path: Path, stores: int, styles: int, items: int, depth: int = 8) -> Path:
    """The rows are sorted by store, so that each style's are spread all through the file."""
    draw = random.Random(1)
    with path.open("w") as file:
        file.write("store,style,size,quantity\n")
        for store in range(stores):
            cells = ((style, item) for style in range(styles) for item in range(items))
            file.writelines(f"s{store},y{style},i{item},{int(draw.random() * depth)}\n" for style, item in cells)
    return path


def reading(bench: Bench) -> None:
    def row(stores: int) -> Row:
        path = write_long(bench.scratch / "long.csv", stores, 1, 60)
        return [
            stores * 60,
            measure([bench.binary, "convert", path, *SETTINGS, "-o", path.with_suffix(".json")]).wall_seconds,
        ]

    table("A long CSV of 60 items, converted to JSON", ["Rows", "Seconds"], map(row, [10_000, 100_000]))


def sales(bench: Bench) -> None:
    def row(rows: int) -> Row:
        draw, path = random.Random(1), bench.scratch / "sales.csv"
        with path.open("w") as file:
            file.write("Date,Receipt,Store,Colour,Size,Qty,Price\n")
            for number in range(rows):
                date, store = f"2026-{1 + 12 * number // rows:02}-{draw.randint(1, 28):02}", draw.randrange(2000)
                item = f"{draw.choice(['Black', 'White', 'Navy'])},{draw.choice(['XS', 'S', 'M', 'L', 'XL'])}"
                file.write(f"{date},R{number},Store {store},{item},{draw.choice([1, 1, 1, 2, -1])},19.99\n")
        binaries = [bench.binary, *([bench.baseline] if bench.baseline else [])]
        runs = [measure([binary, "convert", path, *SETTINGS, "-o", path.with_suffix(".json")]) for binary in binaries]
        return [rows, runs[0].wall_seconds, runs[0].mebibytes, *(run.wall_seconds for run in runs[1:])]

    headers = ["Rows", "Seconds", "Peak MiB", *(["Baseline, s"] if bench.baseline else [])]
    table("Sales rows, summed", headers, map(row, [1_000_000, 10_000_000]))


def batch(bench: Bench) -> None:
    def row(styles: int, cores: int) -> Row:
        season, folder = write_long(bench.scratch / "season.csv", 200, styles, 6), bench.scratch / f"{styles}-{cores}"
        command = [bench.binary, "batch", season, *SETTINGS, "--work-limit", 20_000, "--threads", cores, "-o", folder]
        run = measure(["taskset", "--cpu-list", f"0-{cores - 1}", *command])
        plans = len(list(folder.glob("*.plan.json")))
        return [plans, cores, run.wall_seconds, plans / run.wall_seconds, run.mebibytes]

    rows = (row(styles, cores) for styles, cores in [(1000, 1), (1000, 2), (200, 2)])
    table(
        "Styles of 200 stores, 20,000 work units each", ["Styles", "Cores", "Seconds", "Per second", "Peak MiB"], rows
    )


def limits(bench: Bench) -> None:
    def demand(stores: int, items: int, depth: int, types: int, capacities: list[int]) -> dict[str, object]:
        draw = random.Random(1)
        rows = [{"name": f"s{store}", "demand": draw.choices(range(depth + 1), k=items)} for store in range(stores)]
        costs = {"understock_cost": 10, "overstock_cost": 1, "max_pack_types": types, "capacities": capacities}
        return {**costs, "items": [{"name": f"i{item}"} for item in range(items)], "stores": rows}

    def cases() -> Iterator[tuple[str, dict[str, object]]]:
        draw = random.Random(1)
        yield "100,000 stores, 200 items", demand(100_000, 200, 4, 12, [6, 8])
        yield "10,000 stores, 2,000 items", demand(10_000, 2_000, 4, 12, [6, 8])
        yield "200 pack types", demand(500, 60, 6, 200, [6, 8])
        yield "Demand of 1,000,000, packs of 10,000", demand(200, 12, 1_000_000, 6, [12, 10_000])
        items = [{"side": draw.randint(1, 20_000), "price": draw.randint(1, 99), "weight": 1} for _ in range(50_000)]
        yield "50,000 suitcase items", {"width": 10**6, "height": 10**6, "weight_limit": 20_000, "items": items}
        sizes = ({side: draw.randint(200, 900) for side in ["length", "width", "height"]} for _ in range(10_000))
        yield "10,000 boxes", {"boxes": [{**size, "weight": 20} for size in sizes]}

    def rows() -> Iterator[Row]:
        for name, instance in cases():
            (bench.scratch / "large.json").write_text(json.dumps(instance))
            run = measure(
                [
                    "prlimit",
                    f"--data={MEMORY_CAP}",
                    bench.binary,
                    "race",
                    bench.scratch / "large.json",
                    "--json",
                ],
                patience=30,
            )
            yield [name, run.plan.get("status"), run.objective, run.wall_seconds, run.mebibytes]

    table(
        "At the limits, with 10 s and a cap of 4 GiB",
        ["Instance", "Status", "Objective", "Seconds", "Peak MiB"],
        rows(),
    )


def stopping(bench: Bench) -> None:
    path = bench.scratch / "chain.json"
    bench.prepack("generate", "chain", "--stores", 50, "--colours", 4, "--max-pack-types", 12, "-o", path)
    overrun = bench.race(path, 2, "--engines", "milp").wall_seconds - 2
    command = [str(bench.binary), "solve", str(path), "--engine", "milp"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(2)
        sent = time.monotonic()
        process.send_signal(signal.SIGINT)
    table("Stopping inside HiGHS", ["Past the time limit, s", "After Ctrl-C, s"], [[overrun, time.monotonic() - sent]])


if __name__ == "__main__":
    main(__doc__, {section.__name__: section for section in [reading, sales, batch, limits, stopping]})
