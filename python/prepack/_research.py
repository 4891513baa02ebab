"""The researcher's jobs: generating instances, benches and their analysis, and recommending a method."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._allocator import read
from ._analysis import Analysis
from ._engine import Engines, name_of, names_and_engines
from ._errors import InputError
from ._fingerprint import fingerprint
from ._given import Bench
from ._inputs import Source, file_of, given, seconds, whole, word_of
from ._instance import Instance
from ._results import Result
from ._running import run
from ._sending import refuse_while_loading, send

Folder: TypeAlias = str | os.PathLike[str]
Commands: TypeAlias = str | Iterable[str] | Mapping[str, str]
BestKnown: TypeAlias = str | os.PathLike[str] | Mapping[str, Mapping[str, Any]]


def generate(kind: str, operand: Folder | None = None, /, *, seed: int = 0, **options: Any) -> Instance:
    """Makes an instance, as `prepack generate` does. The same arguments always give the same one.

    `kind` is "chain", "planted", "everyday", "season", "cargo", "suitcase" or "subset". The last two have an `operand`:
    the kind of suitcase, or the instance's file. The keywords are that command's flags, such as `stores=50`.
    """
    texts = [(name, _generator_text(value)) for name, value in options.items() if value is not None]
    operand_text = None if operand is None else os.fspath(operand)
    return Instance(_native.generate(kind, operand_text, texts, whole("seed", seed, 2**64 - 1) or 0), [])


def _generator_text(value: Any) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(str, value)) or "none"
    return word_of(value)


def bench(
    instances: Source | Iterable[Source],
    output: Folder | None = None,
    *,
    engines: Engines = (),
    command: Commands = (),
    seeds: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    jobs: int | None = None,
    grace: float | None = None,
    data: Folder | None = None,
    best_known: BestKnown | None = None,
    progress: Callable[[str], object] | None = None,
    **keywords: Any,
) -> Analysis:
    """Runs each of the `engines` on each of the `instances`, once for each of `seeds` seeds, and analyses the runs.

    An instance is any source or a folder of instances. One of them may be a .toml experiment file. An engine is an
    `Engine` of your own, or a text such as "search", "race" or "race:with=Mine". `command` is as in `race`.

    Each run is a process on `threads` cores of its own, under `time_limit` or `work_limit`. The runs are stored in the
    folder `output`, so the same call resumes a bench, and repeats only the runs of an engine that has changed. Without
    `output` they are not kept. `progress` is called with a line for each run, so it may be `print`.

    `best_known` is as in `analyse`. The other keywords are the flags of `prepack bench`, and those for reading.
    """
    refuse_while_loading()
    names, own_engines = names_and_engines(engines)
    request = given("bench", keywords)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "results") if output is None else Path(output)
        paths = [_path_of(source, folder, keywords) for source in _listed(instances)]
        experiment_files = [path for path in paths if path.lower().endswith(".toml")]
        if len(experiment_files) > 1:
            raise InputError("a bench takes one experiment file")
        program, *program_arguments = send(own_engines, Path(scratch))
        setup = Bench(
            folder=str(folder),
            experiment_file=experiment_files[0] if experiment_files else None,
            data=None if data is None else os.fspath(data),
            best_known=_best_known_path(best_known, scratch),
            instances=[path for path in paths if path not in experiment_files],
            engines=names,
            commands=_command_texts(command),
            seeds=whole("seeds", seeds, 2**32 - 1),
            first_seed=whole("seed", seed, 2**32 - 1),
            threads=whole("threads", threads, 2**16 - 1),
            grace=seconds("grace", grace),
            jobs=whole("jobs", jobs, 2**16 - 1),
            program=program,
            program_arguments=program_arguments,
            fingerprints={name_of(engine): fingerprint(engine) for engine in own_engines},
        )

        def job(watch: _native.Watch) -> _native.Analysis:
            _native.run_bench(setup, request, watch)
            return _native.analyse([str(folder)], False, None)

        return run(job, Analysis, engines=own_engines, on_line=progress)


def _listed(instances: Any) -> list[Any]:
    is_one = isinstance(instances, str | Mapping | Result) or hasattr(instances, "columns")
    return list(instances) if isinstance(instances, Iterable) and not is_one else [instances]


def _path_of(source: Source, folder: Path, keywords: Mapping[str, Any]) -> str:
    """A source's own path. One that has none is written into the bench's folder, since runs read files."""
    file = file_of(source, "instance", "store_column" in keywords)
    is_example = file.path.partition(":")[0] == "example" and not Path(file.path).exists()
    if file.contents is None and not is_example:
        return file.path
    # It is read with the keywords like any file, so a table stays a table, and the stock is taken off only once.
    contents = file.contents or read(source, {}).render("json")
    name = Path(file.path).name if file.contents else "example.json"
    path = folder / "given" / hashlib.sha256(contents).hexdigest()[:16] / name
    path.parent.mkdir(parents=True, exist_ok=True)
    _native.write(str(path), contents)
    return str(path)


def _command_texts(command: Commands) -> list[str]:
    if isinstance(command, Mapping):
        return [f"{name}={line}" for name, line in command.items()]
    return [command] if isinstance(command, str) else list(command)


def analyse(*folders: Folder | Iterable[Folder], all: bool = False, best_known: BestKnown | None = None) -> Analysis:
    """Analyses the runs in the folders of one or more benches.

    It takes those that each folder's latest bench asked for, or with `all` every one. Gaps are measured against
    `best_known`, a file or a dict such as `{"NAME": {"best": 42, "proven": True}}`.
    """
    paths = [os.fspath(folder) for one_or_more in folders for folder in _listed(one_or_more)]
    if not paths:
        raise InputError("name the folder of at least one bench")
    with tempfile.TemporaryDirectory() as scratch:
        return Analysis(_native.analyse(paths, all, _best_known_path(best_known, scratch)), [])


def _best_known_path(best_known: BestKnown | None, scratch: str) -> str | None:
    if best_known is None:
        return None
    file = file_of(best_known, "best_known")
    if file.contents is None:
        return file.path
    Path(scratch, file.path).write_bytes(file.contents)
    return str(Path(scratch, file.path))


class Recommendation:
    """The method to use for an instance. Printing it shows the advice."""

    configuration: str
    """The method's name, with any settings."""

    engine: str
    """Its engine's name, or "race"."""

    command: str
    """The command line that runs it."""

    reason: str
    """Why it was chosen."""

    ranking: list[dict[str, Any]]
    """Each candidate that takes the instance, best first, with its `configuration`, `evidence` and `probes`."""

    sitting_out: list[dict[str, Any]]
    """Each other candidate's `configuration`, with its `reason`."""

    features: dict[str, float]
    """The numbers by which the instance was compared with others."""

    notes: list[str]
    """What was left out or assumed, and any warnings."""

    def __init__(self, advice: tuple[bytes, str], notes: list[str]):
        self._json, self._text = advice
        vars(self).update(self.to_dict(), notes=notes)

    def to_dict(self) -> dict[str, Any]:
        """The recommendation's JSON, as the command line prints it."""
        return dict(json.loads(self._json))

    def __repr__(self) -> str:
        return self._text


def recommend(
    source: Source,
    *,
    engines: Engines = (),
    command: Commands = (),
    probe: float | None = None,
    selector: Source | None = None,
    **keywords: Any,
) -> Recommendation:
    """Ranks the given `engines` for an instance, or else those that the selector knows, and names the one to use.

    `engines` and `command` are as in `bench`. The other keywords are those for reading, and the limits of the run that
    the method is for, such as `time_limit`. `probe` is the longest trial run in seconds, and by default suits those
    limits. `selector` is one that `prepack recommend --train` made.
    """
    names, own_engines = names_and_engines(engines)
    request = given("recommend", keywords, source)
    selector_file = None if selector is None else file_of(selector, "selector")
    probe_seconds = seconds("probe", probe)

    def job(watch: _native.Watch) -> tuple[bytes, str]:
        return _native.recommend(request, names, _command_texts(command), probe_seconds, selector_file, watch)

    return run(job, Recommendation, engines=own_engines)
