"""Runs a job on a thread, so that the caller's stays free for Ctrl-C and for the progress callback."""

import json
import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from . import _native
from ._engine import Engine
from ._host import Host
from ._notes import log_notes, notes_of

_POLL_SECONDS = 0.1
Native = TypeVar("Native")
Wrapped = TypeVar("Wrapped")


class Progress(NamedTuple):
    """The state of a race. Each engine has a `name`, an `objective`, a `bound`, `core_seconds` and a `state`."""

    seconds: float
    objective: float | None
    bound: float | None
    winner: str | None
    engines: list[dict[str, Any]]


def _follow(
    watch: _native.Watch,
    done: threading.Event,
    progress: Callable[[Progress], object] | None,
    on_line: Callable[[str], object] | None,
) -> None:
    """Waits until the job is done, and passes on its lines and each new state of its race, including the last."""
    is_done = False
    while not is_done:
        is_done = done.wait(_POLL_SECONDS)
        if progress and (state := watch.take_progress()):
            progress(Progress(**json.loads(state)))
        if on_line:
            for line in watch.take_lines():
                on_line(line)


def run(
    job: Callable[[_native.Watch], Native],
    wrap: Callable[[Native, list[str]], Wrapped],
    progress: Callable[[Progress], object] | None = None,
    engines: Sequence[Engine] = (),
    on_line: Callable[[str], object] | None = None,
) -> Wrapped:
    """Runs `job`, and returns what `wrap` makes of its result and its notes. The job may choose the `engines`.

    An exception on this thread, from Ctrl-C or from `progress`, stops the job. It is then raised with the best so far
    as its `result`, unless it is `StopIteration`, which only ends the job early.
    """
    host = Host(engines)
    watch = _native.Watch(host.entries())
    done = threading.Event()
    # The job's thread puts one item into one of these lists.
    results: list[Native] = []
    failures: list[BaseException] = []

    def work() -> None:
        try:
            results.append(job(watch))
        except BaseException as failure:
            failures.append(failure)
        finally:
            host.close()
            for failure_report in host.failures:
                watch.warn(failure_report)
            done.set()

    threading.Thread(target=work, name="prepack").start()
    try:
        _follow(watch, done, progress, on_line)
    except BaseException as interruption:
        watch.stop()
        done.wait()
        if not isinstance(interruption, StopIteration):
            vars(interruption)["result"] = wrap(results[0], notes_of(watch)) if results else None
            raise
    log_notes(watch)
    if failures:
        raise failures[0]
    return wrap(results[0], notes_of(watch))
