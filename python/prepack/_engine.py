"""The class from which a solution method derives."""

import re
from collections.abc import Collection, Iterable
from typing import Any, TypeAlias

from . import _native
from ._context import Context
from ._errors import InputError
from ._instance import Instance
from ._parameter import Parameter


class Engine:
    """A solution method. Derive from it and write `run`; then `race`, `solve`, `bench` and `recommend` take it.

    Its keywords are its `name`, and values for the `Parameter`s that its class declares.
    """

    name: str = ""
    """The name that is credited with its plans. The default is the class's."""

    problems: Collection[str] = tuple(_native.problems())
    """The families that it is for. It sits out of the others."""

    share: float = 12.0
    """Its weight when the cores are shared out, near that of `search`. An independent race ignores it."""

    def __init__(self, *, name: str | None = None, **values: Any):
        if name is not None:
            self.name = name
        parameters = parameters_of(self)
        for key, value in values.items():
            if key not in parameters:
                known = ", ".join(parameters) or "none"
                raise InputError(f"{name_of(self)}: unknown parameter `{key}`; it has {known}")
            setattr(self, key, parameters[key].checked(key, value))

    def run(self, instance: Instance, seed: int, context: Context) -> None:
        """Searches until it is done or the race is over, and offers its plans to the `context`.

        Take all randomness from the `seed`, and read no clock, so that a run under a work limit repeats. Raise `SitOut`
        for an instance that the method cannot take. Any other exception stops this engine alone.
        """
        raise NotImplementedError


Engines: TypeAlias = str | Engine | type[Engine] | Iterable[str | Engine | type[Engine]]


def name_of(engine: Engine) -> str:
    return engine.name or type(engine).__name__


def parameters_of(engine: Engine) -> dict[str, Parameter[Any]]:
    """The parameters that the engine's class and its bases declare, by name."""
    parameters = {}
    for base in reversed(type(engine).__mro__):
        parameters.update({key: value for key, value in vars(base).items() if isinstance(value, Parameter)})
    return parameters


def problems_of(engine: Engine) -> list[str]:
    return [engine.problems] if isinstance(engine.problems, str) else list(engine.problems)


def as_engine(given: object) -> Engine:
    """An engine, or one made from its class. It is refused if no race could run it."""
    engine = given() if isinstance(given, type) and issubclass(given, Engine) else given
    if not isinstance(engine, Engine):
        raise InputError(f"engines: expected a name, or a class derived from prepack.Engine, not {given!r}")
    name = name_of(engine)
    if type(engine).run is Engine.run:
        raise InputError(f"{name}: an engine needs a method run(self, instance, seed, context)")
    # Lists of engines and of their settings are parted by the other signs.
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError(f"an engine's name has only letters, digits and `_.-`, not {name!r}")
    if name in ("all", "race", *_native.built_in_engines()):
        raise InputError(f"`{name}` is the name of a built-in choice of engine; give yours another")
    for problem in problems_of(engine):
        if problem not in _native.problems():
            raise InputError(f"{name}: `problems` has {problem!r}; the families are {', '.join(_native.problems())}")
    return engine


def names_and_engines(given: Engines | None) -> tuple[list[str], list[Engine]]:
    """The names of all the given engines, in order, and the engines among them that are the user's own."""
    if given is None:
        return [], []
    if isinstance(given, str):
        return [name.strip() for name in given.split(",") if name.strip()], []
    names = []
    own_engines: dict[str, Engine] = {}
    for choice in given if isinstance(given, Iterable) else [given]:
        if isinstance(choice, str):
            names.append(choice)
            continue
        engine = as_engine(choice)
        name = name_of(engine)
        if name in own_engines:
            raise InputError(f"two engines are named `{name}`; give one another `name`")
        own_engines[name] = engine
        names.append(name)
    return names, list(own_engines.values())
