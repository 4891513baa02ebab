"""Runs the user's engines for a job, each run on a thread of its own."""

import atexit
import copy
import ctypes
import inspect
import os
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from functools import partial

from . import _native
from ._allocator import this_thread
from ._context import Context
from ._engine import Engine, name_of, parameters_of, problems_of
from ._errors import SitOut, Stopped
from ._given import Entry
from ._instance import Instance

# How long an engine may go on after the end of its job, before it is interrupted.
_GRACE_SECONDS = 0.5

# Some generators take no seed above this, as NumPy's older one does not.
_SEEDS = 2**31

atexit.register(_native.stop_starting_engines)


class Host:
    """Starts an engine's thread whenever a lane asks for it, and ends those threads with the job."""

    failures: list[str]
    """A report with the traceback of each run that raised an exception."""

    def __init__(
        self, engines: Sequence[Engine], new_context: Callable[[_native.Lane, Instance], Context] = Context
    ) -> None:
        self.failures = []
        self._engines = engines
        self._new_context = new_context
        self._threads: list[threading.Thread] = []

    def entries(self) -> list[Entry]:
        entries = []
        for engine in self._engines:
            parameters = [
                parameter.declared(key, getattr(engine, key)) for key, parameter in parameters_of(engine).items()
            ]
            summary = inspect.cleandoc(type(engine).__doc__ or "").partition("\n")[0]
            entries.append(Entry(name_of(engine), summary, engine.share, parameters, partial(self._start, engine)))
        return entries

    def close(self) -> None:
        """Waits a little for the engines that are still running, and then raises `Stopped` in them."""
        deadline = time.monotonic() + _GRACE_SECONDS
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))
            if thread.is_alive() and thread.ident is not None:
                # It takes effect at the thread's next Python instruction, and so not within a call such as `sleep`.
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(Stopped))

    def _start(
        self, engine: Engine, lane: _native.Lane, native: _native.Instance, seed: int, settings: list[tuple[str, str]]
    ) -> None:
        arguments = (_with_settings(engine, settings), lane, Instance(native, []), seed % _SEEDS)
        # As a daemon, an engine that cannot be stopped does not keep the interpreter from exiting.
        thread = threading.Thread(target=self._run, args=arguments, name=name_of(engine), daemon=True)
        thread.start()
        self._threads.append(thread)

    def _run(self, engine: Engine, lane: _native.Lane, instance: Instance, seed: int) -> None:
        this_thread.lane = lane
        try:
            if instance.problem not in problems_of(engine):
                raise SitOut(f"its method is not for a {instance.problem} instance")
            run: Callable[..., object] = engine.run
            if run(instance, seed, self._new_context(lane, instance)) is not None:
                raise TypeError("run() returned a value; a plan is given to context.offer()")
            lane.finish()
        except Stopped:
            lane.finish()
        except SitOut as reason:
            lane.sit_out(str(reason) or "it gave no reason")
        except BaseException as error:
            self.failures.append(f"{name_of(engine)} failed:\n{''.join(traceback.format_exception(error)).rstrip()}")
            lane.fail(_in_one_line(error))


def _with_settings(engine: Engine, settings: list[tuple[str, str]]) -> Engine:
    """The engine itself, or a copy of it if the settings differ from its own."""
    parameters = parameters_of(engine)
    values = {key: parameters[key].parsed(text) for key, text in settings}
    if all(getattr(engine, key) == value for key, value in values.items()):
        return engine
    changed = copy.copy(engine)
    vars(changed).update(values)
    return changed


def _in_one_line(error: BaseException) -> str:
    """An exception with the last few places in the user's code that led to it, short enough for a table."""
    places: list[str] = []
    for frame, line in traceback.walk_tb(error.__traceback__):
        # Code that was sent to a bench's process has lost its own file's name.
        file = frame.f_globals.get("__file__") or frame.f_code.co_filename
        if frame.f_globals.get("__package__") != __package__:
            places.insert(0, f"{os.path.basename(file)}:{line} in {frame.f_code.co_name}")
    cause = " ".join(traceback.format_exception_only(error)[-1].split())
    return f"{cause} (at {', from '.join(places[:3])})" if places else cause
