"""Every release's names and keywords still work. Each has a `python.json` in `tests/released`, never remade."""

import inspect
import json
from pathlib import Path

import prepack
import pytest

LISTS = Path(__file__).parents[2] / "tests/released"


def released(section):
    """Each name in this section of every release's list, with what the list says of it."""
    return [
        pytest.param(name, listed, id=f"{path.parent.name}-{name}")
        for path in sorted(LISTS.rglob("python.json"))
        for name, listed in json.loads(path.read_text())[section].items()
    ]


@pytest.mark.parametrize(("name", "members"), released("classes"))
def test_each_class_has_its_members_and_its_bases(name, members):
    exported = getattr(prepack, name)
    bases = {base.__name__ for base in exported.__mro__}
    # An attribute that only instances have is known by its annotation.
    attributes = {attribute for base in exported.__mro__ for attribute in inspect.get_annotations(base)}
    assert name in prepack.__all__
    assert {*dir(exported), *bases, *attributes} >= set(members)


@pytest.mark.parametrize(("name", "parameters"), released("functions"))
def test_each_function_takes_its_arguments_and_needs_no_others(name, parameters):
    signature = inspect.signature(getattr(prepack, name))
    positional = parameters["positional"]
    assert name in prepack.__all__ and list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **dict.fromkeys(parameters["keywords"]))
    signature.bind(*parameters["required"])
    assert set(parameters["keywords"]) <= set(signature.parameters)


@pytest.mark.parametrize(("keyword", "value"), released("keywords"))
def test_each_keyword_is_taken(keyword, value):
    # The keywords are read before any file is opened.
    with pytest.raises(prepack.InputError, match="nowhere.csv: cannot be read"):
        prepack.race("nowhere.csv", **{keyword: value})
