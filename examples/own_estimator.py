"""Compares an estimator of your own with the paper's, on the same draws.

This one uses only the three forward readings, and takes the isolator's ratio of reverse to forward
power from its datasheet. Run it from the project's folder: python examples/own_estimator.py
"""

import numpy as np
from numpy.typing import NDArray

import rollett

Array = NDArray[np.float64]

# The isolator of data/corner.toml has 1 dB of insertion loss and 20 dB of isolation.
REVERSE_OVER_FORWARD = 10 ** ((1 - 20) / 10)


def forward_only(readings: dict[str, Array]) -> Array:
    """Each arm's gain is g = √(P_forward · P_reverse)/P_G, and its K = (g + 1/g)/2."""

    def k(name: str) -> Array:
        gain: Array = readings[name] / readings["pg"] * np.sqrt(REVERSE_OVER_FORWARD)
        return (gain + 1 / gain) / 2

    direct = k("p1")
    return readings["r0"] * (k("p1x") - direct) / (k("p10") - direct)


if __name__ == "__main__":
    floors = {"meter.floor": ["0.1 uW", "1 uW"]}
    papers = rollett.sweep("data/corner.toml", sweep=floors)
    ours = rollett.sweep("data/corner.toml", sweep=floors, estimator=forward_only)
    for floor, paper, own in zip(
        floors["meter.floor"], papers["bound_pct"], ours["bound_pct"], strict=True
    ):
        print(
            f"With a floor of {floor}, the paper's error bound is {paper:.1f} %, ours {own:.1f} %"
        )
