#!/usr/bin/env python3
"""Keeps the standard library: makes any instance that has only a recipe, and takes in better plans and bounds.

A plan is kept if it passes `prepack check` and beats the best. A bound is kept only if prepack itself proved it.
"""

import argparse
import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import ROOT

LIBRARY = ROOT / "instances" / "library"
# How a race went says nothing of its plan, and would change the file at every run.
FIELDS_OF_A_RUN = {
    *("status", "bound", "seconds", "winner", "ended", "evidence", "backend", "seed", "engines", "trace"),
}
# Enough for a first plan, which is all that a certificate needs.
CERTIFYING_WORK = 600_000

Json = dict[str, Any]


@dataclass
class Entry:
    """One instance, with its record in best.json."""

    binary: Path
    instance: Path
    record: Json

    def prepack(self, *arguments: object) -> Json:
        command = [str(word) for word in (self.binary, *arguments)]
        printed: Json = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        return printed

    def generate(self) -> None:
        subprocess.run([self.binary, "generate", *shlex.split(self.record["recipe"]), "-o", self.instance], check=True)
        text = self.instance.read_text()
        self.instance.write_text(text.replace(json.dumps(json.loads(text)["name"]), json.dumps(self.instance.stem), 1))

    def race(self, work: int, seed: int) -> None:
        plan = self.prepack("race", self.instance, "--work-limit", work, "--seed", seed, "--json", "--quiet")
        self.take(plan, plan["objective"], plan["bound"])

    def take(self, plan: Json | None, objective: float | None, bound: float | None) -> None:
        """Keeps whatever is better of a run's plan and its proven bound."""
        if plan and objective is not None and ("best" not in self.record or objective < self.record["best"]):
            self.store(plan)
            self.record["best"] = objective
            print(f"{self.instance.stem}: {objective}")
        if bound is not None:
            self.record["bound"] = max(bound, self.record.get("bound", bound))
        self.record["proven"] = "best" in self.record and self.record.get("bound") == self.record["best"]

    def store(self, plan: Json) -> None:
        text = json.dumps({key: plan[key] for key in plan if key not in FIELDS_OF_A_RUN}, separators=(",", ":")) + "\n"
        with tempfile.TemporaryDirectory() as scratch:
            trial = Path(scratch) / "plan.json"
            trial.write_text(text)
            subprocess.run([self.binary, "check", self.instance, trial], stdout=subprocess.DEVNULL, check=True)
        plans = self.instance.parent / "plans"
        plans.mkdir(exist_ok=True)
        (plans / self.instance.name).write_text(text)

    def certify(self) -> None:
        """Gives the best plan the certificate of a brief race, and takes in the bound that `check` verifies with it."""
        path = self.instance.parent / "plans" / self.instance.name
        brief = self.prepack(
            "race", self.instance, "--work-limit", CERTIFYING_WORK, "--threads", 1, "--json", "--quiet"
        )
        if "certificate" in brief:
            self.store(json.loads(path.read_text()) | {"certificate": brief["certificate"]})
        self.take(None, None, self.prepack("check", self.instance, path, "--json")["verified_bound"])

    def take_from_bench(self, folder: Path) -> None:
        for result in bench_results(folder, self.instance.stem):
            self.take(result["plan"], result["objective"], result["bound"])


def bench_results(folder: Path, name: str) -> Iterator[Json]:
    """The results of a bench's runs on the instance of this name, if they ended well."""
    for path in sorted((folder / "runs").glob("*.json")):
        run = json.loads(path.read_text())
        if run["key"]["instance"]["name"] == name and run["result"]["state"] == "ok":
            yield run["result"]


def save(records: dict[str, Json], path: Path) -> None:
    """Writes a line for each instance, so that a change shows as one line."""
    lines = [f"  {json.dumps(name)}: {json.dumps(record, sort_keys=True)}" for name, record in records.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--race", type=int, metavar="WORK", help="race each unproven instance for this many work units")
    parser.add_argument("--seed", type=int, default=0, help="the seed of those races")
    parser.add_argument("--bench", type=Path, action="append", default=[], help="a bench's folder to take from")
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    parser.add_argument("--binary", type=Path, default=target / "release" / "prepack")
    arguments = parser.parse_args()
    for best_file in sorted(LIBRARY.rglob("best.json")):
        records = json.loads(best_file.read_text())
        for name, record in records.items():
            entry = Entry(arguments.binary, best_file.with_stem(name), record)
            if not entry.instance.exists():
                entry.generate()
            for folder in arguments.bench:
                entry.take_from_bench(folder)
            if arguments.race and not record.get("proven"):
                entry.race(arguments.race, arguments.seed)
            if "best" in record:
                entry.certify()
            save(records, best_file)


if __name__ == "__main__":
    main()
