"""Runs prepack and its peers one at a time, and prints tables in Markdown."""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    """A finished process, and the plan that it printed."""

    plan: dict[str, Any]
    wall_seconds: float
    mebibytes: float

    @property
    def objective(self) -> float | None:
        return self.plan.get("objective")

    @property
    def proven(self) -> bool:
        return self.plan.get("status") == "optimal"

    def at(self, seconds: float) -> float | None:
        """The objective that the run had reached after this many seconds."""
        reached = [step["objective"] for step in self.plan["trace"] if step["seconds"] <= seconds]
        return reached[-1] if reached else None


def tree_mebibytes(pid: int) -> float:
    """The resident memory of a process and its children, with shared pages counted once."""
    try:
        rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
        children = " ".join(path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
        mebibytes = int(rollup.split("Pss:")[1].split()[0]) / 1024
    except (OSError, IndexError):
        return 0.0
    return mebibytes + sum(tree_mebibytes(int(child)) for child in children.split())


def measure(
    command: Sequence[object], patience: float = 1e6, most_mebibytes: float = 16_000, prints_lines: bool = False
) -> Run:
    """Runs a command, and kills it if it takes more than `patience` seconds or too much memory.

    If the command `prints_lines` of JSON, as a peer does, its result is the last that has a plan.
    """
    with tempfile.TemporaryFile() as output:
        started, peak = time.monotonic(), [0.0]
        words = [str(word) for word in command]
        process = subprocess.Popen(words, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True)
        ended = threading.Event()

        def watch() -> None:
            while not ended.wait(0.5):
                peak[0] = max(peak[0], tree_mebibytes(process.pid))
                if time.monotonic() - started > patience or peak[0] > most_mebibytes:
                    os.killpg(process.pid, signal.SIGKILL)
                    return

        threading.Thread(target=watch, daemon=True).start()
        try:
            process.wait()
        finally:
            ended.set()
            process.kill()
        seconds = time.monotonic() - started
        output.seek(0)
        text = output.read()
    if prints_lines:
        plans = [line for line in text.splitlines() if b'"packs"' in line and line.endswith(b"}")]
        text = plans[-1] if plans else b""
    return Run(json.loads(text) if text.startswith(b"{") else {}, seconds, peak[0])


def cpsat(instance: Path, seconds: float) -> Run:
    """Runs the CP-SAT peer with 8 workers, which is its full portfolio, however many cores there are."""
    words = [sys.executable, str(ROOT / "peers/cpsat.py"), str(instance), str(seconds), "1", "8"]
    return measure(words, patience=seconds + 15, prints_lines=True)


@dataclass
class Bench:
    """The binary under test, the folder of public data, and perhaps another binary to compare with."""

    binary: Path
    data: Path
    scratch: Path
    baseline: Path | None
    arguments: argparse.Namespace = field(default_factory=argparse.Namespace)

    def prepack(self, *arguments: object) -> None:
        subprocess.run([str(self.binary), *map(str, arguments)], check=True, capture_output=True)

    def race(self, instance: Path, seconds: float, *options: object) -> Run:
        return measure([self.binary, "race", instance, "--time-limit", seconds, "--json", "--quiet", *options])


def show(value: object) -> str:
    if value is None:
        return "none"
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    return str(value)


def table(title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(headers)} |\n|---|{'--:|' * (len(headers) - 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(show, row))} |", flush=True)


def main(
    description: str | None,
    sections: Mapping[str, Callable[[Bench], None]],
    add_flags: Callable[[argparse.ArgumentParser], None] | None = None,
) -> None:
    """Runs the sections that the command line names. They find a script's own flags in `Bench.arguments`."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(sections)} (default: all)")
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    parser.add_argument("--binary", type=Path, default=target / "release" / "prepack")
    parser.add_argument("--baseline", type=Path, help="another build of prepack, to measure this one against")
    if add_flags:
        add_flags(parser)
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections):
        sys.exit(f"unknown sections: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.sections or sections:
            sections[name](Bench(arguments.binary, arguments.data, Path(scratch), arguments.baseline, arguments))
