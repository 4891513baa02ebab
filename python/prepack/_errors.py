"""The package's exceptions."""


class Error(Exception):
    """Work that could not be completed, and the base of the other exceptions."""


class InputError(Error, ValueError):
    """A file, a table or a keyword is at fault. The message names the place and the cause."""


class InvalidPlanError(InputError):
    """A plan breaks a rule of its instance, or misstates its own objective."""
