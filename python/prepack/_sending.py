"""Sends the user's engines to the processes of a bench.

They go by value, with cloudpickle, so that a class from a script or a notebook needs no import, and the script is not
run again.
"""

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from . import _native
from ._engine import Engine, name_of
from ._errors import InputError
from ._host import Host

# It starts as the bench's own interpreter did, and then finds modules where that one does.
_SCRIPT = "import sys; sys.path[:] = {path}; from prepack._sending import {function}; {function}()"

_is_loading = False


def refuse_while_loading() -> None:
    """Keeps a module that starts a bench from starting another in each run that imports it."""
    if _is_loading:
        raise InputError('importing its module starts a bench; put that call under `if __name__ == "__main__":`')


def send(engines: Iterable[Engine], folder: Path) -> list[str]:
    """Stores the engines in the folder, and returns the words that start a `prepack` command which has them."""
    for engine in engines:
        name = name_of(engine)
        path = folder / f"{name}.pickle"
        path.write_bytes(_pickled(engine))
        trial = subprocess.run([*_command("_try_loading"), path], stdin=subprocess.DEVNULL, capture_output=True)
        if trial.returncode != 0:
            cause = trial.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise InputError(f"{name} cannot be loaded in a process of its own, as a bench needs: {cause}")
    return [*_command("_run"), str(folder)]


def _pickled(engine: Engine) -> bytes:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(engine))
    except Exception as error:
        advice = "open files and make locks in `run`, not before"
        raise InputError(f"{name_of(engine)} cannot be sent to a bench's processes: {error}; {advice}") from None


def _command(function: str) -> list[str]:
    path = json.dumps([str(folder) for folder in sys.path], ensure_ascii=False)
    return [sys.executable, "-c", _SCRIPT.format(path=path, function=function)]


def _load(path: Path) -> Engine:
    global _is_loading
    _is_loading = True
    engine: Engine = pickle.loads(path.read_bytes())
    return engine


def _try_loading() -> None:
    _load(Path(sys.argv[1]))


def _run() -> None:
    """One run of a bench. The arguments are the folder of engines, and then the `prepack` command's."""
    folder, *arguments = sys.argv[1:]
    # The bench reads the plan from standard output.
    sys.stdout = sys.stderr
    # A race that names no engines is of the built-in ones alone.
    paths = [Path(folder, f"{name}.pickle") for name in _engines_named(arguments)]
    host = Host([_load(path) for path in paths if path.name in os.listdir(folder)])
    code = _native.main("prepack", arguments, host.entries())
    host.close()
    sys.exit(code)


def _engines_named(arguments: list[str]) -> list[str]:
    for argument in arguments:
        flag, _, value = argument.partition("=")
        if flag == "--engine":
            return [value]
        if flag == "--engines":
            return list(json.loads(value))
    return []
