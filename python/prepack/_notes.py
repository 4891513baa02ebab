"""Passes on what a job has left out or assumed."""

import logging

from . import _native


def log_notes(watch: _native.Watch) -> None:
    for note, is_detail in watch.notes():
        logging.getLogger("prepack").log(logging.INFO if is_detail else logging.WARNING, "%s", note)


def notes_of(watch: _native.Watch) -> list[str]:
    return [note for note, _ in watch.notes()]
