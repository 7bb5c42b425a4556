"""Units and missing values as other libraries hold them, told by shape so that none is imported."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._errors import refusal

SPELLINGS = {"dimensionless": "", "1": "", "dB(mW)": "dBm", "dB(W)": "dBW"}
"""Other libraries' names for units that rollett spells differently."""

SPELLINGS |= {"m": "metre", "K": "kelvin", "G": "gauss", "T": "tesla", "N": "newton", "g": "gram"}
"""rollett would take each of these symbols for a prefix, as in "4.7 K" for 4.7 kΩ."""


@dataclass(frozen=True)
class Quantity:
    """A number or an array, with its unit. A plain ratio has the unit ""."""

    magnitude: Any
    unit: str

    @classmethod
    def of(cls, magnitude: Any, unit: object) -> Quantity:
        spelt = SPELLINGS.get(str(unit).strip(), str(unit).strip())
        # The digits of a unit such as "100 Ohm" must not be read as part of the number.
        return cls(magnitude, f"× {spelt}" if spelt[:1].isdigit() else spelt)


DECIBEL_COLUMNS = [
    (key, column) for key, column, *_ in _native.key_fields() if column.endswith("_db")
]
DECIBEL_NAMES = {name for names in DECIBEL_COLUMNS for name in names}


def check_not_for_decibels(name: str, found: Quantity) -> None:
    """Refuses a plain ratio for a key in dB, where 100 may mean 20 dB, 40 dB or 100 dB."""
    if not found.unit and name.partition(" ")[0].rstrip(",").lower() in DECIBEL_NAMES:
        raise refusal(f"{name} holds a dimensionless quantity", "convert it to dB")


def is_xarray(value: object) -> bool:
    return all(hasattr(type(value), name) for name in ("dims", "attrs"))


def without_pint(value: Any) -> Any:
    """An xarray object whose units are in `attrs`, if pint-xarray held them."""
    return value.pint.dequantify(format="D") if hasattr(type(value), "pint") else value


def computed(value: Any) -> Any:
    """What a Dask array stands for. NumPy's own conversion would drop its mask and its unit."""
    is_lazy = all(hasattr(type(value), name) for name in ("compute", "chunks", "dask"))
    return value.compute() if is_lazy else value


def quantity(value: Any) -> Quantity | None:
    """What pint, pint-pandas, astropy or xarray holds with a unit. None for all else."""
    if value is None or isinstance(value, str | float | int):
        return None
    if isinstance(value, Quantity):
        return value
    if isinstance(value, pd.Series | pd.Index):
        # Only `values` keeps an astropy Quantity that a Series was made from.
        return quantity(value.values if isinstance(value.dtype, np.dtype) else value.array)
    if isinstance(value, pd.api.extensions.ExtensionArray):
        return quantity(getattr(value, "quantity", None))
    if hasattr(type(value), "magnitude") and hasattr(type(value), "units"):
        # The format D spells the unit out, whatever the registry's own format is.
        return Quantity.of(computed(value.magnitude), f"{value.units:D}")
    if isinstance(array := computed(value), np.ndarray):
        return of_array(array)
    if is_xarray(value) and hasattr(type(value), "dtype"):
        plain = without_pint(value)
        if found := quantity(plain.data):
            return found
        unit = plain.attrs.get("units")
        return Quantity.of(plain.values, unit) if unit and holds_numbers(plain.values) else None
    return None


def holds_numbers(array: Any) -> bool:
    """Whether an array has numbers, also as objects beside None or as text. Labels have no unit."""
    if array.dtype.kind in "OU":
        numbers = pd.to_numeric(array.ravel(), errors="coerce")
        return bool(pd.notna(numbers).any() or pd.isna(array.ravel()).all())
    return array.dtype.kind in "iufc"


def of_array(array: Any) -> Quantity | None:
    """An astropy Quantity or Column, which NumPy may have masked."""
    if getattr(array, "unit", None) is not None:
        return Quantity.of(array.value, array.unit)
    if np.ma.isMaskedArray(array) and (found := quantity(array.data if array.ndim else None)):
        return Quantity(np.ma.masked_array(found.magnitude, array.mask), found.unit)
    if hasattr(array, "units"):
        message = f"the unit {array.units} of a {type(array).__name__} cannot be carried over"
        raise refusal(message, "give a pint or astropy quantity, or text with the unit")
    return None


def widened(numbers: Any) -> Any:
    """Single precision as the decimals that it stands for: -99.99, not -99.98999786."""
    array = np.asarray(numbers)
    is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
    return array.astype(str).astype(float) if is_narrow else numbers


def masked_array(values: Any) -> np.ma.MaskedArray[Any, Any]:
    """Any library's array without a unit, with its missing values masked."""
    values = computed(values)
    arrow_type = getattr(values, "type", None) if hasattr(type(values), "null_count") else None
    if arrow_type is not None and hasattr(arrow_type, "index_type"):
        # On the way to NumPy, Arrow gives a null of a dictionary column another row's value.
        values = values.cast(arrow_type.value_type)
    array = np.asarray(values)
    # An astropy Masked array is no NumPy masked array, but NumPy finds its mask.
    is_hidden = np.ma.getmaskarray(values) if isinstance(values, np.ndarray) else False
    return np.ma.masked_array(array, pd.isna(array) | is_hidden)


def is_missing(value: Any) -> bool:
    """Whether a single value is masked or null. A plain None and NaN are left to the caller."""
    if found := quantity(value):
        return found.magnitude is None or is_missing(found.magnitude)
    if isinstance(value, np.ndarray):
        return value.ndim == 0 and (bool(np.ma.getmaskarray(value)) or value.item() is None)
    return value is pd.NA or (hasattr(type(value), "as_py") and not value.is_valid)


def items(values: Any) -> list[Any]:
    """The values of a list or an array, each with the array's unit, or masked if it is missing."""
    if found := quantity(values):
        return [Quantity(item, found.unit) for item in items(found.magnitude)]
    is_plain = isinstance(values, np.ndarray) or not hasattr(values, "__array__")
    return list(values if is_plain else masked_array(values))
