"""Spreads as text, dicts, numbers and quantities."""

import pickle

import numpy as np
import pandas as pd
import pint
import pytest

import rollett

FILE = "data/certificate.toml"
MISMATCH = {"half_width": "0.01 dB", "shape": "arcsine", "per": "arm"}


def bounds(scenario=FILE, **arguments):
    return rollett.sweep(scenario, trials=2000, **arguments)["bound_pct"].tolist()


def test_text_and_dicts_give_the_scenario_of_the_file():
    rig = rollett.Scenario.preset("practical").replace(
        set={
            "frequency": "1 GHz",
            "dut.resistance_ohm": 10,
            "dut.package": "0402",
            "dut.inductance": "50 nH",
            "standard.tolerance": 0,
            "uncertain.standard.resistance": {"sigma": pint.Quantity(0.3, "ohm"), "dof": 5},
            "uncertain.holder.capacitance": "2 fF rms",
            "correlation": [{"keys": ("matching.loss", "switch.loss"), "r": 0.8}],
            "error.mismatch": MISMATCH,
            "error.range_step": {"half_width": "0.5 %", "per": "trial", "on": ["p2"]},
            "error.flicker": {"sigma": "0.05 %"},
        }
    )
    assert bounds(rig) == bounds() == bounds(pickle.loads(pickle.dumps(rig)))
    assert (rig["uncertain.resonator.q"], rig["uncertain.resonator.q_pct"]) == ("20 %", 20)
    with pytest.raises(rollett.InputError, match="error.mismatch_db"):
        rig["error.mismatch_pct"]


def test_numbers_quantities_and_designs_keep_the_declared_shape():
    expected = bounds(sweep={"error.mismatch": "0.01dB,0.03dB"})
    assert bounds(sweep={"error.mismatch_db": np.array([0.01, 0.03])}) == expected
    assert bounds(designs={"error.mismatch_db": [0.01, 0.03]}) == expected
    spreads = [MISMATCH, MISMATCH | {"half_width": "0.03 dB"}]
    assert bounds(sweep={"error.mismatch": spreads}) == expected
    assert bounds(designs=[{"error.mismatch": spread} for spread in spreads]) == expected
    assert bounds(designs=pd.DataFrame({"error.mismatch": spreads})) == expected
    assert bounds(set={"uncertain.holder.capacitance": pint.Quantity(2, "fF")}) == expected[:1]


def test_studies_take_stated_keys():
    key, point = "uncertain.standard.resistance", rollett.Scenario(set={"dut.resistance": 10})
    found = rollett.solve(point, key=f"{key}_pct", trials=20_000)
    assert found[f"{key}_pct"][0] == pytest.approx(5 / 0.95, rel=0.03)
    study = point.sample({f"{key}_pct": (1, 10), "meter.noise_pct": (0.01, 0.02)}, 48)
    table = rollett.compare(study, trials=1000)
    assert rollett.influence(table)["key"][0] == key
    assert "Spread of the standard resistance" in rollett.plot(table, key).to_svg()


def test_an_error_that_is_not_declared_warns():
    with pytest.warns(rollett.RollettWarning, match="did you mean error.flicker"):
        bounds(set={"error.fliker": "0.1 %"})
