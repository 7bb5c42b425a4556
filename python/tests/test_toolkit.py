"""An estimator of the user's own, the table of trade-offs, and figures for a paper."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import rollett

ROOT = Path(__file__).resolve().parents[2]
CORNER = ROOT / "data" / "corner.toml"
forward_only = runpy.run_path(str(ROOT / "examples" / "own_estimator.py"))["forward_only"]


def papers(readings):
    def k(forward, reverse):
        gain = np.sqrt(readings[forward] * readings[reverse]) / readings["pg"]
        return (gain + 1 / gain) / 2

    standard = readings["r0"] if "r0" in readings else readings["g0"]
    return standard * (k("p1x", "p2x") - k("p1", "p2")) / (k("p10", "p20") - k("p1", "p2"))


def test_the_papers_formula_gives_the_built_in_statistics():
    axes = {"method": ["impedance", "admittance"], "dut.resistance": "10..120:20"}
    options = {"sweep": axes, "set": {"dut.inductance": 0}, "trials": 5000}
    built_in, own = (rollett.sweep(CORNER, estimator=f, **options) for f in (None, papers))
    # The built-in estimator may run in single precision.
    np.testing.assert_allclose(own["bound_pct"], built_in["bound_pct"], rtol=1e-3)
    assert set(own["estimator"]) == {"own"}


def test_the_example_gives_what_an_independent_model_does():
    table = rollett.sweep(CORNER, sweep={"meter.floor": ["0.1 uW", "1 uW"]}, estimator=forward_only)
    standard_error = (table["bound_high_pct"] - table["bound_low_pct"]) / 3.92
    assert (abs(table["bound_pct"] - 5.4) < 0.05 + 4.5 * standard_error).all()


def test_it_gets_blocks_of_named_columns_in_base_units():
    seen = []

    def spy(readings):
        seen.append(readings)
        return papers(readings)

    rollett.sweep(CORNER, sweep={"frequency": "0.1GHz..1GHz:32"}, trials=1024, estimator=spy)
    assert list(seen[0]) == ["p1x", "p10", "p1", "p2x", "p20", "p2", "pg", "r0", "frequency"]
    assert len(seen) <= 8
    assert {*seen[0]["pg"], *seen[0]["r0"]} == {0.01, 50.0}
    assert len(set(np.concatenate([block["frequency"] for block in seen]))) == 32


def test_each_study_takes_it():
    def high(readings):
        return 1.02 * papers(readings)

    rig = rollett.Scenario(set={"standard.tolerance": "1 %"})
    with pytest.warns(rollett.RollettWarning, match="bias of 2 %"):
        assert rollett.budget(rig, estimator=high)["bias_pct"][0] == pytest.approx(2)
    # The error is 1.02/(1 + t) - 1, and one t in twenty lies below -0.9 times the half-width.
    limit = rollett.solve(rig, key="standard.tolerance", estimator=high)["standard.tolerance_pct"]
    assert limit[0] == pytest.approx(100 * (1 - 1.02 / 1.05) / 0.9, rel=0.01)
    assert rollett.compare(rig, estimator=high)["estimator"][0] == "own"
    built_in, own = (
        rollett.simulate(rig, errors=True, trials=600, estimator=f) for f in (None, high)
    )
    np.testing.assert_allclose(100 + own["error_pct"], 1.02 * (100 + built_in["error_pct"]))


def test_nan_and_masked_values_are_failed_trials():
    def masked(readings):
        return np.ma.masked_greater(papers(readings), 10)

    errors = rollett.simulate(CORNER, errors=True, trials=2000)["error_pct"]
    table = rollett.sweep(CORNER, trials=2000, estimator=masked)
    assert table["failed"][0] == (errors > 0).sum()


def test_an_exception_ends_the_run_and_no_call_follows_it():
    calls = []

    def broken(readings):
        calls.append(1)
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        rollett.sweep(trials=10**9, estimator=broken)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"estimator": lambda readings: 10.0}, "shape"),
        ({"estimator": lambda readings: None}, "not real numbers"),
        ({"estimator": lambda readings: papers(readings) + 1j}, "not real numbers"),
        ({"estimator": "weighted"}, "set="),
        ({"estimator": papers, "preset": "bridge"}, "power meter"),
        (
            {"estimator": lambda readings: papers(readings) - 1, "preset": "practical"},
            "exact readings",
        ),
    ],
)
def test_what_cannot_work_is_refused(options, message):
    with pytest.raises(rollett.InputError, match=message):
        rollett.sweep(trials=1000, **options)


def test_per_gives_the_worst_point_of_each_combination_and_a_map():
    rig = rollett.Scenario.from_file(CORNER).replace(sweep={"dut.resistance_ohm": [10, 120]})
    per = {"meter.noise_pct": [0.1, 0.4], "standard.tolerance": "0.1%..5%:3"}
    table = rollett.compare(rig, per=per, trials=5000)
    whole = rollett.sweep(rig, sweep=per, trials=5000)
    worst = whole.groupby(["meter.noise_pct", "standard.tolerance_pct"])["bound_pct"].max()
    assert table["bound_pct"].tolist() == worst.tolist()
    assert "Standard tolerance" in rollett.plot(table).to_svg()
    with pytest.raises(rollett.InputError, match="twice"):
        rollett.compare(rig, per=per, set={"meter.noise": "1 %"})


def test_a_figure_takes_a_subtitle_and_scales():
    table = rollett.sweep(CORNER, sweep={"dut.resistance_ohm": [10, 20, 30, 100]}, trials=1000)
    figures = [
        rollett.plot(table, "dut.resistance", x_scale=s, subtitle="Mine") for s in ("log", "linear")
    ]
    assert "Mine" in figures[0].to_svg() and figures[0].to_svg() != figures[1].to_svg()
    with pytest.raises(rollett.InputError, match="linear, log"):
        rollett.plot(table, "dut.resistance", y_scale="db")
