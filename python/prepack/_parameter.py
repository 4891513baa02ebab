"""What an engine's user can set."""

import math
import numbers
from collections.abc import Sequence
from typing import Any, Generic, TypeVar, cast, overload

from ._errors import InputError
from ._given import Declared

Value = TypeVar("Value", bool, int, float, str)

_MOST_WHOLE = 2**64 - 1


class Parameter(Generic[Value]):
    """Declares a parameter, as an attribute of an `Engine`'s class. On an engine, the attribute has its value.

    The type of the `default` is the parameter's. A number may have a `range` of its least and most value, and a whole
    one is never negative. A text needs its `choices`.
    """

    def __init__(
        self,
        default: Value,
        range: tuple[float, float] | None = None,
        *,
        choices: Sequence[str] = (),
        help: str = "",
    ):
        self.default: Value = default
        self.choices = list(choices)
        self.help = help
        is_whole = isinstance(default, int)
        self.range = range or ((0, _MOST_WHOLE) if is_whole else (-math.inf, math.inf))
        if not isinstance(default, bool | int | float | str):
            raise InputError(f"a parameter's default is a bool, an int, a float or a text, not {default!r}")
        if isinstance(default, str) != bool(choices):
            raise InputError("a parameter has `choices` if, and only if, its default is a text")
        if is_whole and not all(isinstance(end, int) and 0 <= end <= _MOST_WHOLE for end in self.range):
            raise InputError(f"the range of a whole parameter is of ints from 0 up, not {range}; or make it a float")
        self.checked("default", default)

    @overload
    def __get__(self, engine: None, owner: type) -> "Parameter[Value]": ...
    @overload
    def __get__(self, engine: object, owner: type) -> Value: ...
    def __get__(self, engine: object, owner: type) -> "Parameter[Value] | Value":
        # A value that is set on the engine hides this descriptor.
        return self if engine is None else self.default

    def checked(self, name: str, value: Any) -> Value:
        """The value in the parameter's type. The error for any other calls the parameter `name`."""
        least, most = self.range
        is_in_range = isinstance(value, numbers.Real) and least <= cast(float, value) <= most
        if isinstance(self.default, bool):
            is_allowed, domain = value in (False, True), "True or False"
        elif isinstance(self.default, str):
            is_allowed, domain = value in self.choices, f"one of {', '.join(self.choices)}"
        elif isinstance(self.default, int):
            is_allowed, domain = is_in_range and value == int(value), f"a whole number from {least} to {most}"
        else:
            is_allowed, domain = is_in_range, f"a number from {least} to {most}"
        if not is_allowed:
            raise InputError(f"`{name}` must be {domain}, not {value!r}")
        return type(self.default)(value)

    def declared(self, name: str, value: Any) -> Declared:
        """The parameter as the library takes it, with the engine's `value` as its default."""
        default: Any = self.checked(name, value)
        if isinstance(default, bool):
            return Declared(name, self.help, "choice", str(default).lower(), ["false", "true"])
        if isinstance(default, str):
            return Declared(name, self.help, "choice", default, self.choices)
        return Declared(name, self.help, "integer" if isinstance(default, int) else "real", default, self.range)

    def parsed(self, text: str) -> Any:
        """The value of a setting that the library has checked."""
        return text == "true" if isinstance(self.default, bool) else type(self.default)(text)
