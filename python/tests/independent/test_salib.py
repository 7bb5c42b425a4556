"""The shares of `influence` against SALib's first-order Sobol indices of the same ranks."""

import numpy as np
import pandas as pd
import pytest
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling
from SALib.test_functions import Ishigami, Sobol_G
from scipy.stats import rankdata

import rollett

COLUMNS = ["meter.noise_pct", "meter.floor_w", "generator.power_w", "fixture.shunt_ohm"]
PROBLEM = {"num_vars": 4, "names": COLUMNS, "bounds": [[0, 1]] * 4}

# 4.5 standard errors, in the half-widths of a 95 % interval that both tools state.
HALF_WIDTHS = 4.5 / 1.96


def assert_agrees(found, problem, outputs):
    indices = analysis.analyze(problem, rankdata(outputs), calc_second_order=False, seed=1)
    found = found.set_index("key")
    for column, index, reach in zip(problem["names"], indices["S1"], indices["S1_conf"]):
        own = found.loc[column.rsplit("_", 1)[0]]
        own_reach = (own["share_high_pct"] - own["share_low_pct"]) / 200
        assert abs(own["share_pct"] / 100 - index) <= HALF_WIDTHS * np.hypot(reach, own_reach), (
            column
        )


@pytest.mark.parametrize(
    "function",
    [
        lambda x: 20 + Ishigami.evaluate(np.pi * (2 * x[:, :3] - 1)),
        lambda x: Sobol_G.evaluate(x, a=np.array([0, 1, 4.5, 99])),
        lambda x: 1 + 5 * np.maximum(x[:, 0] - 0.7, 0) + (x[:, 1] - 0.3) ** 2 + x[:, 2] * x[:, 3],
    ],
    ids=["Ishigami", "Sobol's G", "a knee"],
)
def test_known_functions(function):
    designs = np.random.default_rng(1).random((50_000, 4))
    table = pd.DataFrame(designs, columns=COLUMNS).assign(bound_pct=function(designs))
    points = sampling.sample(PROBLEM, 2**14, calc_second_order=False, seed=1)
    assert_agrees(rollett.influence(table), PROBLEM, function(points))


def test_a_rig():
    ranges = {"meter.noise_pct": (0, 0.5), "standard.tolerance_pct": (0, 5)}
    ranges |= {"meter.floor_w": (0, 1e-6), "generator.power_w": (0.005, 0.02)}
    rig = rollett.Scenario(set={"dut.resistance": "10 ohm", "run.trials": 500})
    problem = {"num_vars": 4, "names": list(ranges), "bounds": list(ranges.values())}
    points = sampling.sample(problem, 2**11, calc_second_order=False, seed=1)
    bounds = rollett.sweep(rig, designs=pd.DataFrame(points, columns=list(ranges)))["bound_pct"]
    assert_agrees(
        rollett.influence(rollett.compare(rig, vary=ranges, samples=4096)), problem, bounds
    )
