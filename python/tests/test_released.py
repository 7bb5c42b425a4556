"""The released package: its names, their parameters and their defaults."""

import inspect
from functools import cached_property, reduce
from pathlib import Path

import rollett

LISTED = Path(__file__).parents[2] / "tests/fixtures/interface/python.txt"


def parameters(text):
    """The parameters of `(a, *, b=1)` that may be given by position, and the others."""
    positional, _, keywords = text.strip("()").partition("*")
    return [[own for own in part.split(", ") if own] for part in (positional, keywords)]


def signature(function):
    own = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in own]))


def test_each_released_call_means_what_it_did():
    for line in LISTED.read_text("utf-8").splitlines():
        name, kind = line.split(" ", 1)
        item = reduce(getattr, name.split("."), rollett)
        assert name.split(".")[0] in rollett.__all__
        if kind == "property":
            assert isinstance(item, property | cached_property), name
        elif kind.startswith("is "):
            assert set(kind.split()[1:]) <= {base.__name__ for base in item.__mro__}, name
        else:
            (positional, keywords), (now_positional, now_keywords) = map(
                parameters, (kind, signature(item))
            )
            assert now_positional[: len(positional)] == positional, name
            assert set(keywords) <= set(now_keywords), name
            added = set(now_positional + now_keywords) - set(positional + keywords)
            assert all("=" in parameter for parameter in added), name
