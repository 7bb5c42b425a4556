"""Python's values as the library takes them: text, a number or a network."""

from __future__ import annotations

import functools
import json
import math
import numbers
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, SupportsFloat, TypeAlias, cast, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import refusal
from ._quantities import check_not_for_decibels, is_missing, is_xarray, items, quantity, widened


@runtime_checkable
class Network(Protocol):
    """What is read of a scikit-rf Network, so that scikit-rf itself is never imported."""

    @property
    def f(self) -> Any: ...
    @property
    def s(self) -> Any: ...
    @property
    def z0(self) -> Any: ...


Path: TypeAlias = str | os.PathLike[str]
Value: TypeAlias = (
    Path
    | complex
    | Network
    | SupportsFloat
    | Sequence[Any]
    | Mapping[str, Any]
    | NDArray[Any]
    | None
)

COUNTS = {"meter.averages"}


@functools.lru_cache(maxsize=1024)
def column_named(name: str) -> tuple[str, bool]:
    """The key of a column, and whether it holds numbers. Any other name stands for itself."""
    return _native.key_of_column(name) or (name, False)


def is_numeric_column(name: object) -> bool:
    return isinstance(name, str) and column_named(name)[1]


def key_of(name: str) -> str:
    """The key that goes by this name, which may be its column's."""
    if not isinstance(name, str):
        raise TypeError(f'a key is a text like "meter.noise", not {name!r}')
    return column_named(name)[0]


def is_stated(name: str) -> bool:
    """Whether a key describes errors that the user states, and so may take a dict."""
    return name == "correlation" or name.startswith(("uncertain.", "error."))


def inline_toml(name: str, value: Any) -> str:
    """A spread's dict, or a list of correlations, as a scenario file writes it."""
    if isinstance(value, Mapping):
        fields = (
            f"{json.dumps(str(field))} = {inline_toml(name, own)}" for field, own in value.items()
        )
        return f"{{ {', '.join(fields)} }}"
    if is_list(value):
        return f"[{', '.join(inline_toml(name, item) for item in items(value))}]"
    return json.dumps(text(name, value), ensure_ascii=False)


def is_network(value: object) -> bool:
    is_simple = is_number(value) or isinstance(value, str) or quantity(value)
    return not is_simple and isinstance(value, Network)


def name_of(source: Network) -> str:
    return str(getattr(source, "name", None) or "network")


def network(source: Network, label: str | None = None) -> _native.Network:
    if {"D", "C"} & set(np.ravel(getattr(source, "port_modes", ()))):
        remedy = "give single-ended parameters, as gmm2se makes them"
        raise refusal(f"{label or name_of(source)} holds mixed-mode data", remedy)
    return _native.Network(
        label or name_of(source),
        np.ravel(widened(source.f)).astype(float),
        np.ravel(source.s).astype(complex),
        np.ravel(source.z0).astype(complex),
        getattr(source, "s_def", None) or "power",
    )


def text(name: str, value: object) -> str:
    """A value as the command line would get it, so that the same rules read it."""
    if is_missing(value):
        remedy = 'leave it out, or give a value; "none" stands for no such part'
        raise refusal(f"a value of {name} is masked or missing", remedy)
    if found := quantity(value):
        check_not_for_decibels(name, found)
        if np.ndim(found.magnitude) == 0:
            return f"{text(name, found.magnitude)} {found.unit}".rstrip()
        return json.dumps(nested_texts(name, value), ensure_ascii=False)
    match value:
        case Mapping() if is_stated(name):
            return inline_toml(name, value)
        case list() | tuple() if name == "correlation":
            return inline_toml(name, value)
        case None:
            return "none"
        case str() | os.PathLike():
            return os.fspath(value)
        case bool() | np.bool_():
            pass
        case numbers.Integral():
            return str(value)
        case numbers.Real():
            return repr(float(widened(value)))
        case numbers.Complex():
            return f"{complex(value).real}{complex(value).imag:+}j"
        case np.ndarray() if value.ndim == 0:
            return text(name, np.asarray(value)[()])
        case np.ndarray() | list() | tuple() | range():
            return json.dumps(nested_texts(name, value), ensure_ascii=False)
    raise TypeError(f"{name} takes a text, a number, a path or a network, not {value!r:.60}")


def texts(options: Mapping[str, object]) -> dict[str, str | None]:
    """Each option as text. None stands for one that is not given."""
    return {name: None if value is None else text(name, value) for name, value in options.items()}


def nested_texts(name: str, value: Any) -> Any:
    if not is_list(value):
        return text(name, value)
    return [nested_texts(name, item) for item in items(value)]


def is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) or (is_xarray(value) and hasattr(type(value), "ndim"))


def is_list(value: object) -> bool:
    if found := quantity(value):
        return np.ndim(found.magnitude) > 0
    if is_array(value):
        return np.ndim(cast(Any, value)) > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Network)


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def converted(name: str, value: Any, label: str | None = None) -> float | str | _native.Network:
    """`label` names a network in place of its own name."""
    if quantity(value) or is_missing(value):
        return text(name, value)
    if is_array(value) and np.ndim(value) == 0:
        value = np.asarray(value)[()]
    if is_number(value) and is_numeric_column(name):
        value = float(widened(value))
        # np.geomspace misses whole numbers by a rounding.
        is_count = name in COUNTS and math.isclose(value, np.round(value), rel_tol=1e-12)
        return float(np.round(value) if is_count else value)
    if is_network(value):
        return network(value, label)
    return text(name, value)


def name_for(name: str, values: Sequence[object]) -> str:
    """The library takes numbers under a column's name, and all else under the key's."""
    key = key_of(name)
    if name == key or not is_numeric_column(name) or all(value == "none" for value in values):
        return key
    if all(isinstance(value, float) for value in values):
        return name
    raise refusal(f"{name} takes plain numbers only", f"give values with their units to {key}")


def setting(name: str, value: Value) -> tuple[str, float | str | _native.Network]:
    """One entry of `set`."""
    if is_list(value) and key_of(name) not in ("two_port.z", "two_port.ports", "correlation"):
        raise refusal(f"{name} is set to several values", "give them under sweep")
    one = converted(name, value)
    return key_of(name) if quantity(value) else name_for(name, [one]), one


def labels(values: Sequence[Any]) -> list[str | None]:
    """For networks that share a name, that name with their position from 1."""
    names = [name_of(value) if is_network(value) else None for value in values]
    counts = Counter(names)
    return [
        f"{name} ({at})" if name and counts[name] > 1 else None for at, name in enumerate(names, 1)
    ]


def axis(name: str, values: Any) -> tuple[str, str | list[float | str | _native.Network]]:
    """One entry of `sweep`."""
    if isinstance(values, str):
        return name_for(name, [values]), values
    if key_of(name) == "frequency" and not hasattr(values, "dtype") and not quantity(values):
        values = getattr(values, "f", values)  # That of a scikit-rf Frequency or Network.
    values = getattr(values, "ntwk_set", values)  # That of a scikit-rf NetworkSet.
    if isinstance(values, Mapping) and all(map(is_network, values.values())):
        return name, [network(held, str(label)) for label, held in values.items()]
    if not is_list(values):
        raise refusal(f"{name} is swept over one value", "give a list, or give it under set")
    if isinstance(values, set | frozenset):
        raise refusal(f"{name} is swept over a set, which has no order", "give a list")
    listed = items(values)
    if any(is_list(value) for value in listed):
        raise refusal(f"{name} is swept over a list of lists", "give a flat list")
    all_converted = [converted(name, *pair) for pair in zip(listed, labels(listed))]
    has_units = all(map(quantity, listed))
    return key_of(name) if has_units else name_for(name, all_converted), all_converted
