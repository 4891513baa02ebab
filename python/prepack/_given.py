"""What the package passes to the extension module, which reads these fields by name."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple


class File(NamedTuple):
    """A file on disk, or one in memory with a name for its path."""

    path: str
    contents: bytes | None = None


class Given(NamedTuple):
    """A job's keywords and files. Each list pairs an option's name with its value, in the order to set them."""

    texts: list[tuple[str, str]]
    files: list[tuple[str, File]]


class Declared(NamedTuple):
    """An engine's parameter. The `domain` is the least and the most value, or else the words of a choice."""

    name: str
    help: str
    kind: Literal["integer", "real", "choice"]
    default: float | str
    domain: tuple[float, float] | list[str]


class Entry(NamedTuple):
    """An engine of the user's own. A lane calls `start` with its end of the connection and what the run needs."""

    name: str
    summary: str
    share: float
    parameters: list[Declared]
    start: Callable[[Any, Any, int, list[tuple[str, str]]], None]


class Bench(NamedTuple):
    """What a bench runs, and how. A setting that is None is left to the experiment file, or to its default."""

    folder: str
    experiment_file: str | None
    data: str | None
    best_known: str | None
    instances: list[str]
    engines: list[str]
    commands: list[str]
    seeds: int | None
    first_seed: int | None
    threads: int | None
    grace: float | None
    jobs: int | None
    program: str
    program_arguments: list[str]
    """With the `program`, the words that start the `prepack` command for a run."""
    fingerprints: dict[str, str]
    """For each engine of the user's own, what its runs are stored under."""
