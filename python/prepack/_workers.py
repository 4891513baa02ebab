"""Runs the MILP solver in processes of its own, which can be paused and killed, as a thread cannot."""

import os
import sys

from . import _native

# A worker's script. It loads the extension alone, to start in milliseconds and run none of the user's code.
_WORKER = """
import sys
from importlib.machinery import ExtensionFileLoader, ModuleSpec
loader = ExtensionFileLoader("_native", sys.argv[1])
module = loader.create_module(ModuleSpec("_native", loader, origin=sys.argv[1]))
loader.exec_module(module)
module.serve_if_worker()
"""


def enable() -> None:
    """Tells the library how to start a worker, unless the executable is no plain interpreter, as when frozen."""
    # In a virtual environment on Windows, sys.executable only launches the interpreter.
    interpreter = getattr(sys, "_base_executable", None) or sys.executable or ""
    if os.path.basename(interpreter).lower().startswith("python") and not getattr(sys, "frozen", False):
        _native.start_workers_with(interpreter, ["-I", "-S", "-c", _WORKER, _native.__file__])
