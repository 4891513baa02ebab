"""The package's exceptions."""

import json
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple


class Choice(NamedTuple):
    """One way to settle a doubt about a file: call the job again with `**choice.keywords` as well."""

    label: str
    option: str
    value: str

    @property
    def keywords(self) -> dict[str, str]:
        return {self.option: self.value}


class Error(Exception):
    """Work that could not be completed, and the base of the other exceptions."""

    options: Sequence[str] = ()
    """The options that the error blames, or that would settle it."""

    choices: Sequence[Choice] = ()
    """The answers to choose among, if the error is a doubt about a file."""

    place: Mapping[str, Any] = MappingProxyType({"file": None, "sheet": None, "cell": None})
    """The option that gave the `file`, its `sheet`, and the `cell` as a row and a column, as far as they are known."""


class InputError(Error, ValueError):
    """A file, a table or a keyword is at fault. The message names the place and the cause."""


class InvalidPlanError(InputError):
    """A plan breaks a rule of its instance, or misstates its own objective."""


class SitOut(Exception):
    """Raise this in an engine's `run`, with the reason, if the engine cannot take the instance. It is no failure."""


class Stopped(BaseException):
    """Raised in an engine whose race is over, to end its `run`. Like Ctrl-C, it passes `except Exception`."""


def from_json(class_name: str, text: str) -> Error:
    """Makes an exception for the extension module to raise, from its fields as JSON."""
    classes = {error_class.__name__: error_class for error_class in (Error, InputError, InvalidPlanError)}
    fields = json.loads(text)
    error = classes[class_name](fields["message"])
    error.options = fields["options"]
    error.place = fields["place"]
    error.choices = [Choice(**choice) for choice in fields["choices"]]
    return error
