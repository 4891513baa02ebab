"""What the package passes to the extension module, which reads these fields by name."""

from typing import NamedTuple


class File(NamedTuple):
    """A file on disk, or one in memory with a name for its path."""

    path: str
    contents: bytes | None = None


class Given(NamedTuple):
    """A job's keywords and files. Each list pairs an option's name with its value, in the order to set them."""

    texts: list[tuple[str, str]]
    files: list[tuple[str, File]]
