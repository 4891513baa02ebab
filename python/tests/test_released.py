"""The names and keywords of release 0.1 still work. `tests/released/python.json` lists them, and is never remade."""

import inspect
import json
from pathlib import Path

import prepack
import pytest

RELEASED = json.loads((Path(__file__).parents[2] / "tests/released/python.json").read_text())


@pytest.mark.parametrize(("name", "members"), RELEASED["classes"].items())
def test_each_class_has_its_members_and_its_bases(name, members):
    own = getattr(prepack, name)
    assert name in prepack.__all__
    assert {*dir(own), *(base.__name__ for base in own.__mro__)} >= set(members)


@pytest.mark.parametrize(("name", "parameters"), RELEASED["functions"].items())
def test_each_function_takes_its_arguments_and_needs_no_others(name, parameters):
    signature = inspect.signature(getattr(prepack, name))
    positional = parameters["positional"]
    assert name in prepack.__all__ and list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **dict.fromkeys(parameters["keywords"]))
    signature.bind(*parameters["required"])
    assert set(parameters["keywords"]) <= set(signature.parameters)


@pytest.mark.parametrize(("keyword", "value"), RELEASED["keywords"].items())
def test_each_keyword_is_taken(keyword, value):
    # The keywords are read before any file is opened.
    with pytest.raises(prepack.InputError, match="nowhere.csv: cannot be read"):
        prepack.race("nowhere.csv", **{keyword: value})
