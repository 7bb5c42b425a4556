"""An estimator that the user writes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _quantities
from ._errors import refusal

Columns: TypeAlias = dict[str, NDArray[np.float64]]
Estimator: TypeAlias = Callable[[Columns], ArrayLike]


def checked(estimator: Estimator) -> Callable[[Columns], NDArray[np.float64]]:
    """The estimator as the library calls it: it gives one plain float for each trial, or raises."""
    if isinstance(estimator, str):
        remedy = f'for a built-in one, use set={{"estimator": "{estimator}"}}'
        raise refusal("estimator takes a function of your own", remedy)
    if not callable(estimator):
        raise TypeError(f"estimator takes a function, not {estimator!r:.60}")

    def call(columns: Columns) -> NDArray[np.float64]:
        trials = len(columns["pg"])
        # A noisy reading may be negative. The NaN that follows is counted as a failed trial.
        with np.errstate(invalid="ignore", divide="ignore"):
            result = estimator(columns)
        if type(result) is not np.ndarray and _quantities.quantity(result):
            raise refusal("the estimator returned a quantity", "return plain ohms or siemens")
        real_parts = np.asanyarray(result)
        if real_parts.dtype.kind not in "fiu":
            message = f"the estimator returned {result!r:.60}, and not real numbers"
            raise refusal(message, "return an array of real parts, with NaN for a failed trial")
        if real_parts.shape != (trials,):
            message = f"the estimator returned the shape {real_parts.shape} for {trials} trials"
            raise refusal(message, "return one number for each row of the readings")
        return np.ascontiguousarray(np.ma.filled(real_parts.astype(np.float64, copy=False), np.nan))

    return call
