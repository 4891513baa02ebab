"""A digest of all that an engine is made of, so that a bench can tell whether its stored runs are stale.

It follows the engine's attributes and methods, and the globals that their code names. What belongs to a module that can
be imported counts as that module's file, since a run imports it afresh. What belongs to the main script or a notebook
counts as its code and values, without line numbers. So editing the rest of the script makes no run stale.
"""

import ast
import contextlib
import dis
import functools
import hashlib
import importlib.util
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes)

# What Python notes about a class, which changes nothing that it does.
_INCIDENTAL = {"__dict__", "__doc__", "__firstlineno__", "__slotnames__", "__weakref__", "_abc_impl"}


def fingerprint(value: object) -> str:
    return _Walk().digest(value)[:16]


class _Walk:
    def __init__(self) -> None:
        # Each value is kept, so that no other gets its id.
        self._digests: dict[int, tuple[object, str]] = {}

    def digest(self, value: object) -> str:
        if type(value) in _PLAIN:
            return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else repr(value)
        if id(value) not in self._digests:
            self._digests[id(value)] = value, "itself"
            parts = [type(value).__name__, *map(self.digest, self._parts(value))]
            self._digests[id(value)] = value, hashlib.sha256(repr(parts).encode()).hexdigest()
        return self._digests[id(value)][1]

    def _parts(self, value: Any) -> Iterator[object]:
        if isinstance(value, ModuleType):
            yield from (value.__name__, _sources_of(value.__name__))
        elif isinstance(value, type | FunctionType) and _is_importable(value):
            yield from (sys.modules[value.__module__], value.__qualname__)
        elif isinstance(value, type):
            yield from (value.__qualname__, value.__bases__)
            yield {key: member for key, member in vars(value).items() if key not in _INCIDENTAL}
        elif isinstance(value, FunctionType):
            yield from _parts_of_function(value)
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_consts, value.co_names, value.co_varnames)
        elif isinstance(value, property):
            yield from (value.fget, value.fset)
        elif isinstance(value, functools.cached_property):
            yield value.func
        elif type(value) in (list, tuple):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif isinstance(value, set | frozenset):
            yield from sorted(map(self.digest, value))
        else:
            yield from _parts_of_object(value)


def _is_importable(definition: type | FunctionType) -> bool:
    """Whether a run would import the class or function from its module."""
    has_module = definition.__module__ in sys.modules and definition.__module__ != "__main__"
    return has_module and "<" not in definition.__qualname__


def _sources_of(module: str) -> dict[str, bytes]:
    """The file of a module, and those of all that the user's own modules import, by name."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        spec = None if name in sources else _spec_of(name)
        if spec is None or spec.origin is None or not Path(spec.origin).is_file():
            continue
        file = Path(spec.origin)
        sources[name] = file.read_bytes()
        is_installed = "site-packages" in file.parts or "dist-packages" in file.parts
        if file.suffix == ".py" and not is_installed:
            waiting += _imports_in(sources[name], spec.parent or "")
    return sources


def _spec_of(module: str) -> ModuleSpec | None:
    """Where a module is, unless it comes with Python or this package, or is no module at all."""
    package = module.partition(".")[0]
    if package in sys.stdlib_module_names or package in ("prepack", "__main__"):
        return None
    try:
        return importlib.util.find_spec(module)
    except (ImportError, ValueError):
        return None


def _imports_in(source: bytes, package: str) -> list[str]:
    """The names of what a module's source imports. Some may be of functions or values."""
    names = []
    # A file that is half edited has changed already, whatever it imports.
    with contextlib.suppress(SyntaxError, ImportError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                names += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
    return names


def _parts_of_function(function: FunctionType) -> Iterator[object]:
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    for cell in function.__closure__ or ():
        # A cell is empty until its variable is first set.
        with contextlib.suppress(ValueError):
            yield cell.cell_contents
    for step in _instructions_in(function.__code__):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield function.__globals__.get(step.argval)
        elif step.opname == "IMPORT_NAME":
            yield _sources_of(step.argval)


def _instructions_in(code: CodeType) -> Iterator[dis.Instruction]:
    """The code's instructions, with those of the functions within it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions_in(constant)


def _parts_of_object(value: Any) -> list[object]:
    """What pickling would keep of any other object. A function that it wraps, as `lru_cache` does, counts too."""
    parts: list[object] = [type(value), getattr(value, "__wrapped__", None)]
    # What cannot be pickled is either incidental, as a class's slots are, or is refused when the engine is sent.
    with contextlib.suppress(Exception):
        reduced = value.__reduce_ex__(4)
        for part in [reduced] if isinstance(reduced, str) else reduced:
            parts.append(list(part) if isinstance(part, Iterator) else part)
    return parts
